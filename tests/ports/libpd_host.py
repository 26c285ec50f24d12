"""libpd_host.py LIBPD LIBRARY PATCH SECONDS: registers the classes with jianpu_setup(), runs a
patch in libpd, and writes its sound to standard output as floats."""
import ctypes
import os
import sys

RATE, BLOCK = 48000, 64

libpd_path, library_path, patch_path, seconds = sys.argv[1:]
libpd = ctypes.CDLL(libpd_path, ctypes.RTLD_GLOBAL)
libpd.libpd_init()
ctypes.CDLL(library_path).jianpu_setup()
libpd.libpd_init_audio(0, 1, RATE)
folder, name = os.path.split(os.fsencode(patch_path))
libpd.libpd_openfile(name, folder)
block = (ctypes.c_float * BLOCK)()
for _ in range(int(seconds) * RATE // BLOCK):
    libpd.libpd_process_float(1, None, block)
    sys.stdout.buffer.write(block)
