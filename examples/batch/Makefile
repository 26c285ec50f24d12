# `make -j` renders a folder of scores side by side; a second `make` renders only what changed.
#     make -j4 SCORES=~/tunes OUT=~/rendered OPTIONS='--timbre harp --room 1200'
# `make test` runs my-test.pd, a patch's test with no window and no sound card.
# make cannot take a file name with a space in it; the jianpu command can.

SCORES ?= ../scores
OUT ?= rendered
OPTIONS ?=
PD ?= pd
JIANPU ?= $(firstword $(wildcard ../../jianpu ./jianpu) jianpu)

.PHONY: all test

all: $(patsubst $(SCORES)/%,$(OUT)/%.wav,$(wildcard $(SCORES)/*))

$(OUT)/%.wav: $(SCORES)/%
	@mkdir -p $(OUT)
	sh $(JIANPU) render $< $@ $(OPTIONS)

# Pd's status ignores errors, and a patch that never quits runs for ever.
# So set a time limit, demand a line that says it passed, and look for errors.
test:
	@log=$$(timeout 30 $(PD) -batch -nogui -noaudio -nomidi -noprefs -nrt -stderr -r 48000 \
	        -open my-test.pd -send 'run-test bang' 2>&1); \
	echo "$$log"; \
	echo "$$log" | grep -q '^test: passed' && ! echo "$$log" | grep -Eq "^error|couldn't create"
