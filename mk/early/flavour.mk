# The system, CPU and float size being built for, in deken's words. Read before pd-lib-builder.

floatsize ?= 32
ifeq ($(filter 32 64,$(floatsize)),)
  $(error floatsize must be 32 or 64, not "$(floatsize)")
endif

flavour.triplet := $(or $(PLATFORM),$(shell $(CC) -dumpmachine))
flavour.words := $(subst -, ,$(flavour.triplet))

# Each row is a word that a compiler's triplet may have, and deken's name for it.
flavour.systems := linux%=Linux darwin%=Darwin mingw%=Windows cygwin%=Windows windows%=Windows \
                   freebsd%=FreeBSD netbsd%=NetBSD openbsd%=OpenBSD
flavour.cpus := x86_64=amd64 aarch64=arm64 i%86=i386 armv6%=armv6 armv7%=armv7
flavour.name = $(firstword $(foreach row,$1, \
    $(if $(filter $(firstword $(subst =, ,$(row))),$2),$(lastword $(subst =, ,$(row))))) $3)

flavour.system := $(call flavour.name,$(flavour.systems),$(flavour.words),$(shell uname))
flavour.cpu := $(call flavour.name,$(flavour.cpus),$(firstword $(flavour.words)),$(flavour.words))
flavour := $(flavour.system)-$(flavour.cpu)-$(floatsize)

# pd-lib-builder knows no BSD, where Linux's way works, and does not know clang's name for Windows.
ifneq ($(filter %BSD,$(flavour.system)),)
  override system = Linux
  PDINCLUDEDIR ?= /usr/local/include/pd
else ifeq ($(flavour.system),Windows)
  override system = Windows
endif

# The ending of a double-precision binary for the platform $1, such as Linux-amd64.
double.extension = $(shell echo $1 | tr A-Z a-z)-64.$(if $(filter Windows-%,$1),dll,so)

# pd-lib-builder before 0.7 has no `floatsize`, and no version names the binaries for it.
ifeq ($(floatsize),64)
  override CPPFLAGS += -DPD_FLOATSIZE=64
  override extension := $(call double.extension,$(flavour.system)-$(flavour.cpu))
else ifneq ($(filter %BSD,$(flavour.system)),)
  override extension := so
endif

# Nor does it keep one flavour's object files from another's, so they all depend on this file.
flavour.stamp := build/flavour
$(shell mkdir -p build && { grep -qsx $(flavour) $(flavour.stamp) || echo $(flavour) >$(flavour.stamp); })
