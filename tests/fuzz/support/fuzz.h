/* What the fuzz targets share. */
#ifndef JP_TESTS_FUZZ_H
#define JP_TESTS_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "score/score.h"

/* Unlike assert, this is not removed by NDEBUG. */
#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: %s does not hold\n", __FILE__, __LINE__, #condition);          \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

void require_utf8(const char *text, size_t size);

/* Loads the bytes in a dialect and checks the score, then writes it in every format.
   Jianpu text written without a warning must read back as the same notes. */
void fuzz_dialect(jp_dialect dialect, const uint8_t *data, size_t size);

#endif
