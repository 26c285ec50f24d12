# The measured timbres are stored once, as files, and compiled into jp.synth~ as constants.

timbre.files := $(sort $(wildcard examples/timbres/*.timbre))

build/generated/measured_timbres.c: tools/embed_timbres.awk $(timbre.files)
	@mkdir -p $(@D)
	LC_ALL=C awk -f $^ </dev/null >$@.part && mv $@.part $@
