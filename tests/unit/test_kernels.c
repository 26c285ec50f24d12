#include <stdlib.h>

#include "dsp/kernels/kernels.h"
#include "support/unit.h"

TEST(the_environment_chooses_among_the_available_sets)
{
    const jp_kernels *kernels = NULL;
    for (size_t i = 0; jp_kernels_available(i); i++) {
        kernels = jp_kernels_available(i);
        setenv("JIANPU_KERNELS", kernels->name, 1);
        assert_ptr_equal(jp_kernels_choose(), kernels);
    }
    assert_string_equal(kernels ? kernels->name : "none", "plain");
    setenv("JIANPU_KERNELS", "abacus", 1);
    assert_ptr_equal(jp_kernels_choose(), jp_kernels_available(0));
    unsetenv("JIANPU_KERNELS");
    assert_ptr_equal(jp_kernels_choose(), jp_kernels_available(0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_environment_chooses_among_the_available_sets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
