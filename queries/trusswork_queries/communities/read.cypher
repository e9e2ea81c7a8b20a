UNWIND $ids AS id
MATCH (n:<<marker>>) WHERE id(n) = id
RETURN collect([
  id(n), n.id, [n.size, n.level, n.version, n.mergedInto, n:<<community>>],
  [(n)-[:PARENT_COMMUNITY]->(parent:<<marker>>) | id(parent)], <<@bare(n)>>
]) AS found
