// The live definitions that other indexes have for these names. Neo4j keeps the count of a label, so that is quick.
MATCH (c:_TrussIndex)
WITH count(c) AS indexes
RETURN CASE WHEN indexes < 2 THEN [] ELSE COLLECT {
  MATCH (l:_TrussLive) WHERE l.index <> $id AND l.name IN $names
  RETURN l {.index, .kind, .name, .at, .id}
} END AS live
