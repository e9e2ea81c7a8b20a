UNWIND $keys AS key
MATCH (n:<<own>> {key: key}) USING INDEX n:<<own>>(key)
WITH key, n, CASE WHEN $whole THEN properties(n) ELSE n {.ids, .version, .checksums} END AS record
RETURN collect([key, id(n), record, COUNT { (n)-[:_TRUSS_FOREST]->() }]) AS records
