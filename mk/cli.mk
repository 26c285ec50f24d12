# The jianpu command, which is linked with the cores that need neither Pd nor its FFT.

cli.suffix := $(if $(filter Windows,$(flavour.system)),.exe)
cli.program := build/bin/jianpu$(cli.suffix)
cli.other.system := cli/system/$(if $(cli.suffix),posix,windows).c
cli.sources := $(filter-out $(cli.other.system),$(wildcard cli/*.c cli/*/*.c))
cli.objects := $(cli.sources:%.c=build/%.o)
cli.cores := $(addprefix externals/,base/% score/% analysis/verify/% analysis/job.% analysis/resample.% \
                                     dsp/kernels/% dsp/offline_convolver.% dsp/room.% dsp/taps.%)
cli.flags = -iquote cli -D_FILE_OFFSET_BITS=64 -DJP_VERSION=\"$(lib.version)\"
cli.libraries.Linux = -pthread -ldl -Wl,--gc-sections
cli.libraries.Darwin = -Wl,-dead_strip
cli.libraries.Windows = -static -lshell32 -Wl,--gc-sections -Wl,--stack,8388608

all: $(cli.program)

build/cli/%.o: cli/%.c $(flavour.stamp) $(lib.name)-meta.pd
	@mkdir -p $(@D)
	$(CC) $(cli.flags) $(c.flags) -c $< -o $@

$(cli.program): $(cli.objects) $(filter-out externals/base/fft%,$(filter $(cli.cores),$(common.objects)))
	@mkdir -p $(@D)
	$(CC) $(arch.ld.flags) $(LDFLAGS) $^ $(ldlibs) -lm $(cli.libraries.$(flavour.system)) -o $@

-include $(cli.objects:.o=.d)
