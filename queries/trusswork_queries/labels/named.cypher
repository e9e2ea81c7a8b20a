MATCH (l:_TrussLive {index: $id, kind: $kind, name: $name})
WITH l ORDER BY l.at, l.id
RETURN last(collect(properties(l))) AS live
