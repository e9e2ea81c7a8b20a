// Rows of number, key and value. A row with no key takes the property off.
UNWIND $rows AS row
MATCH (n) WHERE id(n) = row[0] AND (row[1] IS NULL AND <<@graph/member(n)>> OR <<@graph/keyed(n, row[1])>>)
SET n[$name] = row[2]
