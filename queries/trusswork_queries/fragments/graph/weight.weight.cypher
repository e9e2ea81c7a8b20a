// 0 for a relationship that is left out.
CASE
  WHEN %1.<<weight>> IS NULL THEN 1.0
  WHEN %1.<<weight>> IS :: INTEGER | FLOAT AND 0 < %1.<<weight>> <= 1.7976931348623157e308 THEN toFloat(%1.<<weight>>)
  ELSE 0.0
END
