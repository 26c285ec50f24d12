# `make dist` leaves a deken package, its object list and checksum, and a source archive in
# build/dist. The package holds the sources too, as deken asks.

dist.name := $(lib.name)[v$(lib.version)]($(flavour))(Sources).dek
dist.source := $(lib.name)-$(lib.version)
dist.files := $(wildcard *.md) LICENSE Makefile $(lib.name)-meta.pd pytest.ini .ci .clang-format \
              .clang-tidy .flake8 .gitignore abstractions cli docs examples externals help mk \
              tests tools

sha256 = $(if $(shell command -v sha256sum),sha256sum,shasum -a 256)

.PHONY: dist dist-files

# pd-lib-builder has a `dist` of its own that prints "not yet implemented"; this silences it.
dist: SHELL = true
dist: dist-files

dist-files: SHELL = /bin/sh
dist-files: all
	rm -rf build/dist && mkdir -p build/dist/$(dist.source)
	tar -cf - --exclude='*.[od]' --exclude=__pycache__ $(dist.files) | \
	    tar -xf - -C build/dist/$(dist.source)
	$(MAKE) install DESTDIR= PDLIBDIR=build/dist bindir= mandir=
	cd build/dist && tar -czf $(dist.source).tar.gz $(dist.source) && \
	    cp $(dist.source).tar.gz $(lib.name) && zip -qr "$(dist.name)" $(lib.name) && \
	    $(sha256) "$(dist.name)" | cut -d ' ' -f 1 >"$(dist.name).sha256" && \
	    rm -r $(dist.source) $(lib.name)
	awk -f tools/object-list.awk help/jp.*-help.pd >"build/dist/$(dist.name).txt"
	@ls build/dist
