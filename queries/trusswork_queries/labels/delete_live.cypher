CALL () {
  MATCH (l:_TrussLive {index: $id})
  DETACH DELETE l
}
CALL () {
  MATCH (p:_TrussPartition {index: $id})
  DETACH DELETE p
}
CALL () {
  MATCH (w:_TrussWritten {index: $id})
  DETACH DELETE w
}
