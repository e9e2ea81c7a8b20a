// Where the relationships of some members lead: a row for each type and set of labels.
MATCH (n<<labels>>) WHERE <<@graph/member(n)>>
WITH n LIMIT $sample
CALL (n) { MATCH (n)-[r<<types>>]-(other) RETURN r, other LIMIT 20 }
RETURN type(r) AS type, labels(other) AS labels, count(*) AS seen, count(r[$weight]) AS weighed
ORDER BY seen DESC, type
