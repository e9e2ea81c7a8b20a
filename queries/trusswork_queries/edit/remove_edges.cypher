// Each pair is two keys, each followed by a number at which to look for it.
CALL () {
  UNWIND $pairs AS pair
  MATCH (a) WHERE id(a) = pair[1] AND <<@graph/keyed(a, pair[0])>>
  MATCH (b) WHERE id(b) = pair[3] AND <<@graph/keyed(b, pair[2])>>
  WITH DISTINCT a, b
  MATCH (a)-[r<<types>>]-(b)
  DELETE r
}
<<@journal>>
RETURN true AS done
