# The jianpu command, which is linked with the cores that need neither Pd nor its FFT.

# For the system $1.
cli.suffix.on = $(if $(filter Windows,$1),.exe)
cli.other.system.on = cli/system/$(if $(filter Windows,$1),posix,windows).c
cli.sources.on = $(filter-out $(call cli.other.system.on,$1),$(wildcard cli/*.c cli/*/*.c))

cli.suffix := $(call cli.suffix.on,$(flavour.system))
cli.program := build/bin/jianpu$(cli.suffix)
cli.other.system := $(call cli.other.system.on,$(flavour.system))
cli.sources := $(call cli.sources.on,$(flavour.system))
cli.objects := $(cli.sources:%.c=build/%.o)
cli.cores := $(addprefix externals/,base/% score/% analysis/verify/% analysis/job.% analysis/resample.% \
                                     timbre/timbre.% dsp/kernels/% dsp/offline_convolver.% dsp/room.% \
                                     dsp/taps.%)
cli.core.sources := $(filter-out externals/base/fft%,$(filter $(cli.cores),$(common.sources)))
# pd-lib-builder 0.7 puts the binaries' extension into the names of its object files.
cli.core.ending := $(or $(object.extension),o)
cli.flags = -iquote cli -DJP_VERSION=\"$(lib.version)\"
cli.libraries.Linux = -pthread -ldl -Wl,--gc-sections
cli.libraries.Darwin = -Wl,-dead_strip
cli.libraries.Windows = -static -lshell32 -Wl,--gc-sections -Wl,--stack,8388608

all: $(cli.program)

build/cli/%.o: cli/%.c $(flavour.stamp) $(lib.name)-meta.pd
	@mkdir -p $(@D)
	$(CC) $(cli.flags) $(c.flags) -c $< -o $@

$(cli.program): $(cli.objects) $(cli.core.sources:.c=.$(cli.core.ending))
	@mkdir -p $(@D)
	$(CC) $(arch.ld.flags) $(LDFLAGS) $^ $(ldlibs) $(XML_LIBS) -lm $(cli.libraries.$(system)) -o $@

-include $(cli.objects:.o=.d)
