# Prints deken's object list, "name<TAB>description", from the META comments of help patches.

{ record = record " " $0 }

# Pd may fold a record over several lines; it ends at a semicolon with no backslash before it.
/[^\\];$/ {
    if (sub(/^ #X text [0-9]+ [0-9]+ DESCRIPTION /, "", record)) {
        sub(/(, f [0-9]+)?;$/, "", record)
        gsub(/ \\,/, ",", record)
        gsub(/ \\;/, ";", record)
        name = FILENAME
        gsub(/^.*\/|-help\.pd$/, "", name)
        print name "\t" record
    }
    record = ""
}
