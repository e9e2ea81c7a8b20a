MATCH (l:_TrussLive) WHERE l.index IS NOT NULL
RETURN collect([l.index, l.kind, l.name]) AS live
