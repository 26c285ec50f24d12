/* Runs a fuzz target on the files that it is given, without libFuzzer. */
#include "support/fuzz.h"

int main(int count, char **paths)
{
    for (int i = 1; i < count; i++) {
        printf("%s\n", paths[i]);
        fflush(stdout);
        FILE *file = fopen(paths[i], "rb");
        REQUIRE(file && fseek(file, 0, SEEK_END) == 0);
        size_t size = (size_t)ftell(file);
        uint8_t *data = malloc(size); /* no larger, so that a read past the end is caught */
        rewind(file);
        REQUIRE(fread(data, 1, size, file) == size);
        LLVMFuzzerTestOneInput(data, size);
        free(data);
        fclose(file);
    }
    return 0;
}
