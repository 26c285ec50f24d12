# A port is the library and the command for one platform, cross-built in build/ports.
# `make ports` builds them all, and mk/dist.mk packs them. PORTS="Linux-arm64" narrows either.

PORTS ?= Linux-amd64 Linux-arm64 Linux-armv7 Windows-amd64 Darwin-amd64 Darwin-arm64
ZIG ?= $(firstword $(wildcard $(CURDIR)/build/tools/bin/zig) zig)

ports.folder = build/ports/release
ports.optimization = -O3
ports.floatsizes = 32 64
ports.sources := build/ports/sources
ports.inputs := $(generated.sources) $(ports.sources)/unpacked build/ports/pd-exports

.PHONY: ports dist-all check-links check-gui check-ports
ports: $(addprefix port/,$(PORTS))
dist-all: $(addprefix dist-port/,$(PORTS))

port/%: $(ports.inputs) force
	@command -v $(ZIG) >/dev/null || { echo "There is no zig: see docs/building.md." >&2; exit 1; }
	$(MAKE) port=$* port-binaries

# Debian's static expat and zlib are for one platform, so each port compiles their sources.
$(ports.sources)/unpacked:
	sh tools/unpack-debian.sh $(@D) bookworm source expat zlib
	touch $@ $(@D)/expat/expat/lib/expat_config.h

build/ports/pd-exports: tools/pd-exports.sh
	@mkdir -p $(@D)
	sh $< $(or $(PD),pd) $(addprefix $(PDINCLUDEDIR)/,m_pd.h m_imp.h g_canvas.h) >$@.part
	mv $@.part $@

# The cheap check: every port links, unoptimized and in single precision, and asks its system and
# Pd only for what they have.
check-links: ports.unoptimized = ports.folder=build/ports/unoptimized ports.optimization=-O0
check-links:
	$(MAKE) ports $(ports.unoptimized) ports.floatsizes=32
	$(PYTHON) tests/ports/binaries.py $(ZIG) $(addprefix build/ports/unoptimized/,$(PORTS))

# The tests that drive Pd's real windows, in the installed Pd and in Debian's backport of 0.55.
ports.newer-pd := build/ports/pd-0.55-gui
check-gui: all | $(ports.newer-pd)/usr
	$(PYTHON) -m pytest tests/pd/test_*_window.py $(PYTESTFLAGS)
	PD=$(CURDIR)/$(ports.newer-pd)/usr/lib/puredata/bin/pd \
	    $(PYTHON) -m pytest tests/pd/test_*_window.py $(PYTESTFLAGS)

$(ports.newer-pd)/usr:
	sh tools/unpack-debian.sh $(@D) bookworm-backports $$(dpkg --print-architecture) \
	    puredata-core puredata-gui

# The packages under Wine and qemu, and other Pds and flags. It downloads Debian packages.
check-ports: test-programs dist-all
	ZIG=$(ZIG) $(PYTHON) -m pytest -v tests/ports/check_*.py $(PYTESTFLAGS)

ifdef port
include mk/ports/port.mk
endif
