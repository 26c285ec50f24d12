# `make fuzz` runs each tests/fuzz/fuzz_NAME.c under libFuzzer, which needs clang, for FUZZ_SECONDS;
# `make fuzz-NAME` runs one. What they find lands in tests/fuzz/findings/NAME/, to be committed
# with its fix: `make check` replays those files, with any compiler.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 600
fuzz.sources := $(wildcard tests/fuzz/fuzz_*.c)
fuzz.names := $(patsubst tests/fuzz/fuzz_%.c,%,$(fuzz.sources))
fuzz.support := $(wildcard tests/fuzz/support/*.c)
fuzz.seeds := $(wildcard examples/scores examples/timbres tests/data tests/fuzz/seeds)
fuzzing = $(patsubst %.c,build/fuzzing/%.o,$1)
fuzz.objects := $(call fuzzing,$(core.sources) $(generated.sources) $(fuzz.sources) $(fuzz.support)) \
                $(call sanitized,$(fuzz.sources) $(fuzz.support) tests/fuzz/replay.c)

.PHONY: fuzz
.SECONDARY: $(fuzz.objects) $(addprefix build/fuzz/,$(fuzz.names))

fuzz: $(addprefix fuzz-,$(fuzz.names))

# libFuzzer's entropic schedule would take most of the time, with as many features as these have.
fuzz-%: build/fuzz/% force
	@mkdir -p build/corpus/$* tests/fuzz/findings/$*
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=1024 -timeout=60 -entropic=0 -print_final_stats=1 \
	    -dict=tests/fuzz/words.dict -artifact_prefix=tests/fuzz/findings/$*/ \
	    build/corpus/$* tests/fuzz/findings/$* $(fuzz.seeds)

# Tracing comparisons would take half the time, and the dictionary holds what it could find.
build/fuzzing/%.o: %.c mk/fuzz.mk
	@mkdir -p $(@D)
	$(FUZZ_CC) $(sanitized.flags) -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp \
	    -c $< -o $@

build/fuzzing/core.a: $(call fuzzing,$(core.sources) $(generated.sources) $(fuzz.support))
	rm -f $@ && $(AR) qcs $@ $^

build/fuzz/%: build/fuzzing/tests/fuzz/fuzz_%.o build/fuzzing/core.a
	@mkdir -p $(@D)
	$(FUZZ_CC) $(sanitizers) -fsanitize=fuzzer $(filter %.o,$^) $(filter %.a,$^) $(XML_LIBS) -lm -o $@

# The reader of sound files is part of the command.
fuzz.pcm := $(foreach kind,fuzzing sanitized,$(call $(kind),cli/files/pcm.c tests/fuzz/fuzz_pcm.c))
$(fuzz.pcm): sanitized.flags += $(cli.flags)
build/fuzz/pcm: $(call fuzzing,cli/files/pcm.c)
build/replay/pcm: $(call sanitized,cli/files/pcm.c)

test-programs: $(addprefix build/replay/,$(fuzz.names))

build/replay/%: $(call sanitized,tests/fuzz/fuzz_%.c tests/fuzz/replay.c $(fuzz.support)) \
                build/sanitized/core.a
	@mkdir -p $(@D)
	$(CC) $(sanitizers) $(filter %.o,$^) $(filter %.a,$^) $(unit.libraries) -o $@

-include $(fuzz.objects:.o=.d) $(fuzz.pcm:.o=.d)
