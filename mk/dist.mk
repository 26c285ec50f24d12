# `make dist` leaves a deken package for this machine in build/dist, with its object list and
# checksum, and a source archive. `make dist-all` leaves a package for each port of mk/ports.mk.
# A package holds the sources too, as deken asks.

dist.folder = build/dist
dist.source := $(lib.name)-$(lib.version)
dist.archive := $(dist.folder)/$(dist.source).tar.gz
dist.files := $(wildcard *.md) LICENSE Makefile $(lib.name)-meta.pd pytest.ini .ci .clang-format \
              .clang-tidy .flake8 .github .gitignore abstractions cli docs examples externals help \
              mk tests tools
dist.install = install DESTDIR= bindir= mandir=

sha256 = $(if $(shell command -v sha256sum),sha256sum,shasum -a 256)

# Packs the library that is installed in $(dist.folder)/$1, for the flavours $2.
define dist.pack
cp $(dist.archive) $(dist.folder)/$1/$(lib.name)
name="$(lib.name)[v$(lib.version)]$$(printf '(%s)' $2 Sources).dek" && \
    (cd $(dist.folder)/$1 && zip -qr "../$$name" $(lib.name)) && \
    $(sha256) "$(dist.folder)/$$name" | cut -d ' ' -f 1 >"$(dist.folder)/$$name.sha256" && \
    awk -f tools/object-list.awk help/jp.*-help.pd >"$(dist.folder)/$$name.txt" && \
    echo "$(dist.folder)/$$name"
rm -r $(dist.folder)/$1
endef

.PHONY: dist dist-here dist-source

# pd-lib-builder has a `dist` of its own that prints "not yet implemented"; this silences it.
dist: SHELL = true
dist: dist-here
dist-here dist-source: SHELL = /bin/sh

dist-source:
	rm -rf $(dist.folder) && mkdir -p $(dist.folder)/$(dist.source)
	tar -cf - --exclude='*.[od]' --exclude=__pycache__ $(dist.files) | \
	    tar -xf - -C $(dist.folder)/$(dist.source)
	tar -czf $(dist.archive) -C $(dist.folder) $(dist.source) && rm -r $(dist.folder)/$(dist.source)

dist-here: all dist-source
	$(MAKE) $(dist.install) PDLIBDIR=$(dist.folder)/here
	$(call dist.pack,here,$(flavour))

# `make install` lays a port out too, once it is told which binaries to take and to build none.
dist-port/%: dist.suffix = $(call cli.suffix.on,$(firstword $(subst -, ,$*)))
dist-port/%: port/% dist-source
	$(MAKE) -o all $(dist.install) PDLIBDIR=$(dist.folder)/$* cli.suffix=$(dist.suffix) \
	    cli.program=$(ports.folder)/$*/bin/jianpu$(dist.suffix) \
	    executables="$$(echo $(ports.folder)/$*/lib/*)"
	cp $(ports.sources)/expat/COPYING $(dist.folder)/$*/$(lib.name)/LICENSE-expat
	$(call dist.pack,$*,$(addprefix $*-,$(ports.floatsizes)))
