# MusicXML needs expat and zlib. Where the system does not bring them, they are linked statically.
# Their symbols are hidden, so they cannot clash with Pd's.

xml.libraries.Linux = -l:libexpat.a -l:libz.a -Wl,--exclude-libs,ALL
xml.libraries.Windows = $(xml.libraries.Linux)
xml.libraries.Darwin = -lexpat -lz

# For libraries elsewhere, such as a cross-compiler's, XML_PREFIX has their include/ and lib/.
XML_CFLAGS ?= $(if $(XML_PREFIX),-isystem $(XML_PREFIX)/include)
XML_LIBS ?= $(if $(XML_PREFIX),-L$(XML_PREFIX)/lib) $(xml.libraries.$(system))

language.flags += $(XML_CFLAGS)
# Only these reach the readers. On Windows, GNU ld could not drop the libraries from the others.
jp.score.class.ldlibs = $(XML_LIBS)
jp.view.class.ldlibs = $(XML_LIBS)
jianpu.class.ldlibs = $(XML_LIBS)
