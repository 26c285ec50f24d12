#include "support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_dialect(JP_DIALECT_MUSICXML, data, size);
    return 0;
}
