// For Neo4j 2026.01 and later, where the procedure of vector.cypher is deprecated.
CYPHER 25
MATCH (node<<labels>>)
SEARCH node IN (VECTOR INDEX <<index>> FOR $query LIMIT $most + 50) SCORE AS score
RETURN elementId(node) AS entry, score ORDER BY score DESC LIMIT $most
