/* cmocka with the headers that it needs first, and a comparison of doubles. */
#ifndef JP_TESTS_UNIT_H
#define JP_TESTS_UNIT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

#define assert_near(actual, expected, tolerance)                                                   \
    do {                                                                                           \
        double got = (actual), wanted = (expected);                                                \
        if (!(fabs(got - wanted) <= (tolerance)))                                                  \
            fail_msg("%s is %.12g, not %.12g", #actual, got, wanted);                              \
    } while (0)

#endif
