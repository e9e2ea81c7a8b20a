MATCH (p:_TrussPartition {index: $id, name: $name})
WHERE p.version IS :: INTEGER AND p.nextId IS :: INTEGER
RETURN coalesce(max(p.version), 0) AS version, coalesce(max(p.nextId), 0) AS nextId
