// The live definitions of all indexes that may keep community nodes.
MATCH (l:_TrussLive) WHERE l.index IS NOT NULL AND l.request CONTAINS 'community_label'
RETURN collect(properties(l)) AS live
