MATCH (n:<<marker>>) WHERE n.id IS :: INTEGER NOT NULL AND n.id < $bound
RETURN coalesce(max(n.id), -1) AS highest
