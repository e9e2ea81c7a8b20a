// The nodes are still the load's own, so their numbers hold. Each is looked up once.
<<@holder>>
CALL () {
  UNWIND $ends AS id
  MATCH (n) WHERE id(n) = id
  WITH collect(CASE WHEN n<<staging>> THEN n END) AS ends
  WHERE size(ends) = size($ends)
  CALL (ends) {
    UNWIND range(0, size($sources) - 1) AS i
    WITH i, ends[$sources[i]] AS a, ends[$targets[i]] AS b
    CREATE (a)-[:<<type>> {<<@loaded_properties>>}]->(b)
  }
  RETURN count(*) = 1 AS whole
}
RETURN whole
