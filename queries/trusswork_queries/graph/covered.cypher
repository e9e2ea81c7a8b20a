// How many relationships of the index's types have a member at an end, but no more than `$most`.
MATCH (a<<labels>>)-[r<<types>>]-() WHERE <<@graph/member(a)>>
WITH DISTINCT r LIMIT $most
RETURN count(r) AS relationships
