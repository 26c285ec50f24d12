# `make check` runs every test. PD=/path/to/pd tests another Pd.

PYTHON ?= /usr/bin/python3
sanitizers = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
sanitized.flags = $(language.flags) $(cpp.flags) -Itests/unit -O1 -g -fPIC \
                  -fno-omit-frame-pointer $(sanitizers) -Wall -Wextra -MMD -MP
sanitized = $(patsubst %.c,build/sanitized/%.o,$1)

unit.sources := $(wildcard tests/unit/test_*.c)
unit.support := $(wildcard tests/unit/support/*.c)
unit.programs := $(patsubst tests/unit/%.c,build/unit/%,$(unit.sources))
unit.libraries = -lcmocka -lkissfft-float $(XML_LIBS) -lm
sanitized.objects := $(call sanitized,$(all.sources) $(unit.sources) $(unit.support))
probe := build/probe/probe.$(extension)

.PHONY: check test-programs
.SECONDARY: $(sanitized.objects)

check: test-programs
	$(PYTHON) -m pytest -n auto $(PYTESTFLAGS)

test-programs: all $(probe) $(unit.programs) build/sanitized/jianpu.$(extension)

build/sanitized/%.o: %.c $(flavour.stamp)
	@mkdir -p $(@D)
	$(CC) $(sanitized.flags) -c $< -o $@

build/sanitized/core.a: $(call sanitized,$(core.sources) $(generated.sources) $(unit.support))
	rm -f $@ && $(AR) qcs $@ $^

build/unit/%: build/sanitized/tests/unit/%.o build/sanitized/core.a
	@mkdir -p $(@D)
	$(CC) $(sanitizers) $^ $(unit.libraries) -o $@

build/sanitized/jianpu.$(extension): $(call sanitized,$(sort $(all.sources)))
	$(CC) $(sanitizers) -shared $^ $(XML_LIBS) -lm -o $@

$(probe): tests/pd/probe.c
	@mkdir -p $(@D)
	$(CC) $(cpp.flags) $(language.flags) -O2 -fPIC -shared $< -o $@

-include $(sanitized.objects:.o=.d)
