// A float modulo the integer 0 is NaN in Neo4j 5, and an error in later releases. Modulo 0.0 is NaN in all.
[<<@filter/operands>> | CASE
  WHEN <<@filter/integers>> AND _o.y = 0 THEN null
  WHEN <<@filter/numbers>> THEN _o.x % CASE _o.y WHEN 0 THEN 0.0 ELSE _o.y END
END][0]
