# `make bench` times the objects beside their peers. ONLY=reverb runs one module of tests/bench,
# ONLY=reverb.taps one of its functions. `make bench-docs` runs all, and rewrites docs/speed.md.

meters := build/probe/meters.$(extension)
bench.run = PYTHONPATH=tests:tests/pd OPENBLAS_NUM_THREADS=1 $(PYTHON) tests/bench/run_bench.py

.PHONY: bench bench-docs bench-programs

bench: bench-programs
	@$(bench.run) $(ONLY)

bench-docs: bench-programs
	@$(bench.run) --page docs/speed.md

bench-programs: all build/probe/probe.$(extension) $(meters)
test-programs: $(meters)

$(meters): tests/bench/meters.c
	@mkdir -p $(@D)
	$(CC) $(cpp.flags) $(language.flags) -O2 -fPIC -shared $< -lm -o $@
