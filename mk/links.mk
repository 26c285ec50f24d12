# Pd looks for an abstraction, and for any object's help, in the folder of the binaries.
# These links make the top of the built tree such a folder, as the installed one is.

links := $(notdir $(library.patches))

all: $(links)

$(links):
	ln -sf $(filter %/$@,$(library.patches)) $@

.PHONY: clean-links
clean: clean-links
clean-links:
	rm -f $(links)
