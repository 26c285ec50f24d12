# What `make install` adds to pd-lib-builder's: the examples, the manual and the command.

# Someone who installs into a folder of their own may not be allowed into /usr/local.
ifeq ($(PDLIBDIR),$(pkglibdir))
  bindir ?= $(prefix)/bin
  mandir ?= $(prefix)/share/man
endif
installed.command = $(if $(filter /%,$(firstword $(PDLIBDIR))),,$(CURDIR)/)$(PDLIBDIR)/jianpu/jianpu
# Only on Windows can the program lie beside its launcher, where its name has an ending.
installed.program.folder = $(installpath)$(if $(cli.suffix),,/bin)

.PHONY: install-folders install-command clean-build demo
install: install-folders install-command

install-folders: all
	$(INSTALL_DIR) "$(installpath)"
	cp -R examples docs "$(installpath)"
	chmod -R a+rX "$(installpath)/examples" "$(installpath)/docs"

install-command: all
	$(INSTALL_DIR) "$(installpath)/cli/patches" "$(installed.program.folder)"
	$(INSTALL_DATA) cli/jianpu.1 "$(installpath)/cli"
	$(INSTALL_DATA) cli/patches/*.pd "$(installpath)/cli/patches"
	$(INSTALL) -m 755 $(cli.program) "$(installed.program.folder)"
	$(INSTALL) -m 755 cli/jianpu "$(installpath)"
ifneq ($(bindir),)
	mkdir -p "$(DESTDIR)$(bindir)"
	@# With one folder for both, the library's own folder has the command's name.
	test -d "$(DESTDIR)$(bindir)/jianpu" || ln -sf "$(installed.command)" "$(DESTDIR)$(bindir)/jianpu"
endif
ifneq ($(mandir),)
	mkdir -p "$(DESTDIR)$(mandir)/man1"
	$(INSTALL_DATA) cli/jianpu.1 "$(DESTDIR)$(mandir)/man1"
endif

demo: all
	cli/jianpu render examples/scores/jasmine-ensemble.jly jasmine.wav --gestures --stereo --room 1500
	@echo "Wrote jasmine.wav"

clean: clean-build
clean-build:
	rm -rf build $(all.objects:.o=.d)
