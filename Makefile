# jianpu: numbered-notation scores and additive synthesis for Pure Data.
# `make` builds; mk/ holds the other targets. docs/building.md lists them and their variables.

lib.name = jianpu

object.sources := $(wildcard externals/jp.*.c)
sources.under = $(wildcard $(foreach folder,$1,$(addprefix externals/$(folder)/,*.c */*.c */*/*.c)))
glue.sources := $(call sources.under,pd)
core.sources := $(call sources.under,base timbre dsp score analysis)
generated.sources := build/generated/measured_timbres.c

class.sources = $(object.sources)
common.sources = $(glue.sources) $(core.sources) $(generated.sources)
# Every class in one binary as well, for libpd and [declare -lib jianpu].
jianpu.class.sources = externals/jianpu.c $(object.sources)

# Without 64-bit offsets, a 32-bit system cannot open a file of over 2 GB.
language.flags = -std=c11 -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 -Iexternals
# Pd loads externals into one namespace, so all but the setup functions are hidden.
# Each object is linked with every core, and the linker drops the sections it does not use.
cflags = $(language.flags) -fvisibility=hidden -ffunction-sections -fdata-sections -MMD -MP
define forLinux
  ldflags += -Wl,--gc-sections
endef
define forDarwin
  cflags += -mmacosx-version-min=10.15
  ldflags += -Wl,-dead_strip
  ldlibs += -liconv
endef
# GNU ld keeps every function that has an unwind table. On Windows, gcc does not align the stack
# for AVX, so its moves must not need that.
define forWindows
  ldflags += -static -Wl,--gc-sections
  ifeq ($(findstring clang,$(shell $(CC) --version)),)
    cflags += -fno-asynchronous-unwind-tables -Wa,-muse-unaligned-vector-move
  endif
endef

include mk/early/flavour.mk
include mk/early/libraries.mk
# pd-lib-builder would cut a folder's name at its first space.
ifdef objectsdir
  PDLIBDIR = $(objectsdir)
endif
library.patches := $(wildcard abstractions/*.pd help/*.pd)
datafiles = $(library.patches) $(wildcard *.md) $(lib.name)-meta.pd LICENSE

override optimization.flags = -O3
# -MMD does this job without a preprocessor run for each file on each make.
override disable-dependency-tracking = yes

PDLIBBUILDER_DIR ?= /usr/share/pd-lib-builder
include $(PDLIBBUILDER_DIR)/Makefile.pdlibbuilder

# After a packager's CFLAGS: the accuracy of the kernels depends on the order of operations.
c.flags += -fno-fast-math -fno-math-errno -fno-trapping-math
-include $(all.objects:.o=.d)
$(all.objects): $(flavour.stamp)

include $(sort $(wildcard mk/*.mk))
