MATCH (l:_TrussLive {index: $id})
WITH l ORDER BY l.at, l.id
RETURN collect(l {.*, node: id(l)}) AS live
