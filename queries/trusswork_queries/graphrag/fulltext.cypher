// Each of the queries is a text and a weight. The index yields its matches best first.
UNWIND $queries AS query
CALL (query) {
  CALL db.index.fulltext.queryNodes($index, query[0], $options) YIELD node, score
  WHERE <<@graphrag/passes(node)>>
  RETURN node, score * query[1] AS weighted LIMIT $candidates
}
RETURN elementId(node) AS entry, sum(weighted) AS score ORDER BY score DESC, entry LIMIT $most
