// How many relationships of the index's types have a member at an end, but no more than `$most`.
MATCH (a<<labels>>)-[r<<types>>]-(b) WHERE <<@graph/member(a)>> AND (startNode(r) = a OR NOT <<@graph/member(b)>>)
WITH r LIMIT $most
RETURN count(r) AS relationships
