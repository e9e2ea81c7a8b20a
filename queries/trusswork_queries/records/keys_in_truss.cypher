UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND n:<<own>>
RETURN collect(CASE WHEN n.trussness >= $k THEN n.key END) AS keys, coalesce(max(n.version) > $version, false) AS newer
