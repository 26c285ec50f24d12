/* libpd_host FOLDER PATCH SECONDS: runs a patch in libpd with the library linked in,
   and writes its sound to standard output as floats. */
#include <stdio.h>
#include <stdlib.h>
#include <z_libpd.h>

#include "pd/classes.h"

enum { RATE = 48000, BLOCK = 64 };

static void print(const char *text)
{
    fputs(text, stderr);
}

int main(int count, char **words)
{
    if (count != 4)
        return 2;
    libpd_set_printhook(print);
    libpd_init();
    jianpu_setup();
    libpd_init_audio(0, 1, RATE);
    void *patch = libpd_openfile(words[2], words[1]);
    for (long left = strtol(words[3], NULL, 10) * RATE / BLOCK; patch && left > 0; left--) {
        float block[BLOCK];
        libpd_process_float(1, NULL, block);
        fwrite(block, sizeof *block, BLOCK, stdout);
    }
    libpd_closefile(patch);
    return 0;
}
