UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND n:<<own>>
RETURN <<@packed>>(collect(coalesce(n.key, false))) AS keys, <<@packed>>(collect(id)) AS ids,
       <<@packed>>(collect(coalesce(toIntegerOrNull(n.degree), 0))) AS degrees
