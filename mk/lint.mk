# `make lint` runs the linters on all code, and the compilers' strict warnings on the source.
# FILES="a.c b.h c.py" narrows it to those.

FILES ?= $(shell find externals cli tests tools examples .ci -type f -not -name '*.[od]' 2>/dev/null)
lint.c = $(filter-out $(cli.other.system),$(filter %.c,$(FILES)))
lint.code = $(filter %.c %.h,$(FILES))
lint.python = $(filter %.py,$(FILES))
lint.shell = $(filter %.sh %/jianpu .ci/run,$(FILES))
lint.flags = $(language.flags) $(cli.flags) -DPD -isystem $(PDINCLUDEDIR) -Itests/unit
strict.warnings = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
                  -Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings -Werror

.PHONY: lint lint-format lint-python lint-shell
lint: lint-format lint-python lint-shell \
      $(addprefix lint-types/,$(filter externals/% cli/%,$(lint.c))) $(addprefix lint-tidy/,$(lint.c))

lint-format:
	@$(if $(lint.code),clang-format --dry-run --Werror $(lint.code))

lint-python:
	@$(if $(lint.python),$(PYTHON) -m flake8 $(lint.python))

lint-shell:
	@$(if $(lint.shell),shellcheck -x $(lint.shell))

# The second run is also the compile check for double precision and for libpd's instances.
lint-types/%: force
	@gcc $(lint.flags) $(strict.warnings) -fsyntax-only $*
	@clang $(lint.flags) $(strict.warnings) -DPD_FLOATSIZE=64 -DPDINSTANCE -fsyntax-only $*

# How far the static analyser follows each function. Its own 225000 takes about six times as long,
# which is more than CI has.
ANALYZER_NODES ?= 20000
tidy.flags = $(lint.flags) -Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_NODES)
lint-tidy/%: force
	@report=$$(clang-tidy --quiet $* -- $(tidy.flags) 2>&1) || { echo "$$report"; exit 1; }
