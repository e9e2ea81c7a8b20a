// The properties that are no list, as pairs of a name and text of a bounded length.
[name IN keys(%1) WHERE toStringOrNull(%1[name]) IS NOT NULL | [name, left(toString(%1[name]), $value)]]
