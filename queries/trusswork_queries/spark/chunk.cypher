// Members among these numbers, and the relationships that leave them for other members.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
RETURN <<@graph/key(n)>> AS key, [name IN $attributes | n[name]] AS values,
       [(n)-[<<types>>]->(m) WHERE <<@graph/indexed(m)>> | <<@graph/key(m)>>] AS targets
