// Rows of number, key and value. A row with no key takes the label off.
UNWIND $rows AS row
MATCH (n) WHERE id(n) = row[0] AND (row[1] IS NULL AND <<@graph/member(n)>> OR <<@graph/keyed(n, row[1])>>)
FOREACH (_ IN CASE WHEN row[2] THEN [1] ELSE [] END | SET n:<<target>>)
FOREACH (_ IN CASE WHEN row[2] IS NULL THEN [1] ELSE [] END | REMOVE n:<<target>>)
