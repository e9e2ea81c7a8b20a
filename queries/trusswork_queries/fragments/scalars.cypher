// The properties that are no list or vector, as pairs of a name and text of a bounded length.
[name IN keys(%1)
  WHERE (%1[name] IS :: STRING | INTEGER | FLOAT | BOOLEAN | DATE | LOCAL DATETIME | ZONED DATETIME
    | LOCAL TIME | ZONED TIME | DURATION | POINT)
  | [name, left(toString(%1[name]), $value)]]
