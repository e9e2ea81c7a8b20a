// IS NOT NULL lets Neo4j read the keys from its index, and leave the nodes alone.
MATCH (n:<<own>>) WHERE n.key IS NOT NULL
WITH n.key AS key LIMIT $scanned
WITH key, toLower(toStringOrNull(key)) AS text WHERE text CONTAINS toLower($text)
WITH key, text LIMIT 10 * $most
WITH key ORDER BY text STARTS WITH toLower($text) DESC, size(text), text LIMIT $most
RETURN collect(key) AS keys
