// The weight that a property holds: 1 if it is missing, and -1 if it cannot be used.
CASE
  WHEN <<holder>>.<<name>> IS NULL THEN 1.0
  WHEN <<holder>>.<<name>> IS :: INTEGER | FLOAT AND 0 < <<holder>>.<<name>> <= 1.7976931348623157e308
    THEN toFloat(<<holder>>.<<name>>)
  ELSE -1.0
END
