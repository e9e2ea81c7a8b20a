UNWIND $keys AS key
MATCH (n:<<own>> {key: key}) USING INDEX n:<<own>>(key)
RETURN collect([key, id(n), properties(n), COUNT { (n)-[:_TRUSS_FOREST]->() }]) AS records
