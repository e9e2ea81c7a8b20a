UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND n:<<own>>
RETURN collect(coalesce(n.key, false)) AS keys, collect(id) AS ids,
       collect(coalesce(toIntegerOrNull(n.degree), 0)) AS degrees
