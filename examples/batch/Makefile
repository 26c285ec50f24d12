# A template: copy this folder into your project, with your scores in scores/.
# `make` renders them side by side, and a second `make` renders only those that changed.
#     make SCORES=~/tunes OUT=~/rendered OPTIONS='--timbre harp --room 1200'
# `make rendered/tune.jly.wav` renders one.
# `make test` runs each patch here whose name ends in -test.pd, with no window and no sound card.

SCORES ?= $(firstword $(wildcard scores ../scores) scores)
OUT ?= rendered
OPTIONS ?=
JOBS ?= $(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)
JIANPU ?= ./jianpu

# Names reach the shell through its environment and through xargs, so any name is safe.
home = $(patsubst ~/%,$(HOME)/%,$1)
export scores := $(call home,$(SCORES))
export out := $(call home,$(OUT))
export jianpu := $(call home,$(JIANPU))
export OPTIONS

.PHONY: all test force

all:
	@mkdir -p -- "$$out"
	@for score in "$$scores"/*; do \
	    sound=$$out/$${score##*/}.wav; \
	    [ -d "$$score" ] || [ "$$sound" -nt "$$score" ] || printf '%s\0%s\0' "$$score" "$$sound"; \
	done | xargs -0 -n 2 -P $(JOBS) sh -c \
	    '[ $$# = 0 ] || eval "sh \"\$$jianpu\" render $$OPTIONS -- \"\$$1\" \"\$$2\""' sh

%.wav: export sound = $@
%.wav: force
	@mkdir -p -- "$$out"
	@name=$${sound##*/}; score=$$scores/$${name%.wav}; [ -f "$$score" -a "$$sound" -nt "$$score" ] || \
	    eval "sh \"\$$jianpu\" render $$OPTIONS -- \"\$$score\" \"\$$sound\""

test:
	@sh "$$jianpu" test -- *-test.pd
