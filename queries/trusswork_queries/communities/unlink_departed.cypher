// A row begins with the element id of a node that has left the graph. Returns those that are locked.
<<@fence>>
CALL () {
  UNWIND $rows AS row
  MATCH (n) WHERE elementId(n) = row[0] AND NOT <<@graph/indexed(n)>>
  <<@relink>>
  RETURN collect(CASE WHEN NOT locked THEN row[0] END) AS skipped
}
RETURN skipped
