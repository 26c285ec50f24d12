# Builds the one port that `port` names. mk/ports.mk starts a make for each.
# clang compiles every port, in a third of the time that `zig cc` needs for a small file.
# Windows takes its headers and runtime from mingw-w64. The others take them from zig, which has
# those of macOS and of old glibcs, and links for both.

port.system := $(firstword $(subst -, ,$(port)))
port.folder := $(ports.folder)/$(port)

# ---- The oldest system and processor that each port runs on, in clang's words and in zig's

port.glibc.minor = 28
port.clang.Linux-amd64 = x86_64-linux-gnu
port.clang.Linux-arm64 = aarch64-linux-gnu -mno-outline-atomics
port.clang.Linux-armv7 = arm-linux-gnueabihf -march=armv7-a -mfpu=vfpv3-d16
port.clang.Windows-amd64 = x86_64-w64-mingw32
# Apple's math.h declares functions of a type that clang 14 lacks on x86. We call none of them.
port.clang.Darwin-amd64 = x86_64-apple-macos10.15 -D_Float16=short
port.clang.Darwin-arm64 = arm64-apple-macos11

# zig would first spend long on compiling a runtime, which only 32-bit ARM needs, for division.
port.zig.Linux-amd64 = x86_64-linux-gnu.2.$(port.glibc.minor) -rtlib=none
port.zig.Linux-arm64 = aarch64-linux-gnu.2.$(port.glibc.minor) -rtlib=none
port.zig.Linux-armv7 = arm-linux-gnueabihf.2.$(port.glibc.minor) -mcpu=generic+v7a+vfp3d16-d32-neon
port.zig.Darwin-amd64 = x86_64-macos.10.15 -rtlib=none
port.zig.Darwin-arm64 = aarch64-macos.11.0 -rtlib=none

port.cc := clang -target $(or $(port.clang.$(port)),$(error there is no port named $(port)))
ifeq ($(port.system),Windows)
  port.link := $(port.cc) -fuse-ld=lld -static \
               -L$(dir $(shell x86_64-w64-mingw32-gcc -print-libgcc-file-name))
else
  port.link := $(ZIG) cc -target $(port.zig.$(port)) -O2
  port.cc += -nostdlibinc $(addprefix -isystem , \
      $(shell $(port.link) -E -v -xc /dev/null 2>&1 | grep '^ [^ ]*/libc/include/[^ ]*$$'))
  port.runtime := $(if $(filter %-amd64,$(port)),mk/ports/cpu_model.c)
endif

# ---- What differs between the systems

port.extension.Linux = pd_linux
port.extension.Darwin = pd_darwin
port.extension.Windows = dll
port.extension.32 = $(port.extension.$(port.system))
port.extension.64 := $(call double.extension,$(port))

port.flags.Linux = -fPIC -D__GLIBC_MINOR__=$(port.glibc.minor) -DHAVE_GETRANDOM
port.flags.Darwin = -Wno-nullability-completeness -DHAVE_ARC4RANDOM_BUF -Werror=unguarded-availability
port.flags.Windows = -DPD_LONGINTTYPE=__int64

port.libraries.Linux = -Wl,--gc-sections -lm
port.libraries.Darwin = -Wl,-dead_strip -Lmk/ports -liconv
port.libraries.Windows = -Wl,--gc-sections

# How an object reaches the Pd of float size $1.
port.pd.Darwin = -undefined dynamic_lookup
port.pd.Windows = $(port.folder)/$1/pd.lib
port.pd = $(port.pd.$(port.system))

# ---- Compiling

port.expat := $(ports.sources)/expat/expat/lib
port.zlib := $(ports.sources)/zlib
port.outside.sources := $(addprefix $(port.expat)/,xmlparse.c xmlrole.c xmltok.c) \
    $(addprefix $(port.zlib)/,adler32.c crc32.c inffast.c inflate.c inftrees.c zutil.c)
port.outside.flags = -w -DXML_STATIC -DBYTEORDER=1234 -DXML_DTD -DXML_GE=1 -DXML_CONTEXT_BYTES=1024
port.flags = $(cflags) -ffp-contract=off -fno-math-errno -fno-trapping-math \
             $(port.flags.$(port.system)) -DPD \
             -isystem $(PDINCLUDEDIR) -isystem $(port.expat) -isystem $(port.zlib)

# These never see one of Pd's floats, so both float sizes share their object files.
port.shared.sources := $(filter-out externals/base/fft%,$(call sources.under,base score)) \
                       $(generated.sources) $(port.outside.sources) $(port.runtime)
port.sized.sources := $(filter-out $(port.shared.sources),$(common.sources))

# The object files of the sources $2, for float size $1.
port.objects = $(patsubst %.c,$(port.folder)/$1/%.o,$2)

define port.compile
@mkdir -p $(@D)
$(port.cc) $(ports.optimization) $(port.flags) $(port.more.flags) -c $< -o $@
endef

$(call port.objects,32,$(port.outside.sources)): port.more.flags = $(port.outside.flags)
$(port.folder)/32/cli/%.o: port.more.flags = $(cli.flags)
$(port.folder)/64/%.o: port.more.flags = -DPD_FLOATSIZE=64

$(port.folder)/32/%.o: %.c
	$(port.compile)

$(port.folder)/64/%.o: %.c
	$(port.compile)

# ---- Linking

# Windows links against a list of a DLL's names. Double-precision Pd is pd64.dll.
$(port.folder)/%/pd.lib: build/ports/pd-exports
	@mkdir -p $(@D)
	{ echo EXPORTS && cat $<; } >$(@:.lib=.def)
	x86_64-w64-mingw32-dlltool -D pd$(filter 64,$*).dll -d $(@:.lib=.def) -l $@

# The class $2 for float size $1.
define port.class
port.binaries += $(port.folder)/lib/$2.$(port.extension.$1)
$(port.folder)/lib/$2.$(port.extension.$1): \
    $(call port.objects,$1,$(sort $($2.class.sources)) $(port.sized.sources)) \
    $(call port.objects,32,$(port.shared.sources)) $(filter %.lib,$(call port.pd,$1))
	@mkdir -p $$(@D)
	$(port.link) -s -shared $$(filter %.o,$$^) $(call port.pd,$1) $(port.libraries.$(port.system)) \
	    -o $$@
endef
$(foreach size,$(ports.floatsizes),$(foreach class,$(classes), \
    $(eval $(call port.class,$(size),$(class)))))

port.program := $(port.folder)/bin/jianpu$(call cli.suffix.on,$(port.system))
$(port.program): $(call port.objects,32,$(call cli.sources.on,$(port.system)) $(cli.core.sources) \
                                        $(port.outside.sources) $(port.runtime))
	@mkdir -p $(@D)
	$(port.link) -s $^ $(port.libraries.$(port.system)) $(cli.libraries.$(port.system)) -o $@

.PHONY: port-binaries
port-binaries: $(port.binaries) $(port.program)

$(call port.objects,32,cli/main.c): $(lib.name)-meta.pd
-include $(shell find $(port.folder) -name '*.d' 2>/dev/null)
