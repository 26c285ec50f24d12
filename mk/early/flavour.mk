# The system, CPU and float size being built for, in deken's words. Read before pd-lib-builder.

floatsize ?= 32
ifeq ($(filter 32 64,$(floatsize)),)
  $(error floatsize must be 32 or 64, not "$(floatsize)")
endif

flavour.words := $(subst -, ,$(or $(PLATFORM),$(shell $(CC) -dumpmachine)))
flavour.cpu := $(patsubst x86_64,amd64,$(patsubst aarch64,arm64,$(patsubst i%86,i386, \
               $(firstword $(flavour.words)))))
ifneq ($(filter darwin%,$(flavour.words)),)
  flavour.system := Darwin
else ifneq ($(filter mingw% cygwin%,$(flavour.words)),)
  flavour.system := Windows
else
  flavour.system := Linux
endif
flavour := $(flavour.system)-$(strip $(flavour.cpu))-$(floatsize)

# pd-lib-builder before 0.7 has no `floatsize`, and no version names the binaries for it.
ifeq ($(floatsize),64)
  override CPPFLAGS += -DPD_FLOATSIZE=64
  flavour.suffix := $(if $(filter Windows,$(flavour.system)),dll,so)
  override extension := $(shell echo $(flavour) | tr A-Z a-z).$(flavour.suffix)
endif

# Nor does it keep one flavour's object files from another's, so they all depend on this file.
flavour.stamp := build/flavour
$(shell mkdir -p build && { grep -qsx $(flavour) $(flavour.stamp) || echo $(flavour) >$(flavour.stamp); })
