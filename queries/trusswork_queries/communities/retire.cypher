// For communities that have gone. A row has Neo4j's number for a community node, and the properties to set. The
// node is then deleted, unless it has a label, a property or a relationship of the user's. That is decided under
// the node's lock, so nothing that is being added is lost. The links of `$departed` nodes are not the user's.
<<@fence>>
CALL () {
  UNWIND $rows AS row
  MATCH (n:<<marker>>) WHERE id(n) = row[0]
  WITH row, n, COLLECT {
    MATCH (n)-[r:PARENT_COMMUNITY]-(:<<marker>>) RETURN r
    UNION
    MATCH (n)<-[r:<<link>>]-(m) WHERE <<@graph/indexed(m)>> OR elementId(m) IN $departed RETURN r
  } AS links
  WITH row, n, links, links + [r IN links | startNode(r)] + [r IN links | endNode(r)] + [n] AS wanted
  <<@try_lock_links>>
  FOREACH (r IN CASE WHEN locked THEN links ELSE [] END | DELETE r)
  FOREACH (_ IN CASE WHEN locked THEN [1] ELSE [] END | SET n += row[1])
  WITH collect([row[0], n, locked]) AS seen
  UNWIND seen AS each
  WITH each[0] AS number, each[1] AS n, each[2] AS locked
  WITH number, n, locked, locked AND <<@bare(n)>> AND NOT EXISTS { (n)--() } AS unused
  FOREACH (_ IN CASE WHEN unused THEN [1] ELSE [] END | DELETE n)
  RETURN collect(CASE WHEN NOT locked THEN number END) AS skipped, collect(CASE WHEN unused THEN number END) AS deleted
}
RETURN skipped, deleted
