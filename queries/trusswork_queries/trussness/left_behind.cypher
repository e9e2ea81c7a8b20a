// The relationships of these nodes that have the property, each with its other end unless that is a member.
// An element id may name another node by now. So a relationship is skipped if this index covers it, or another
// index that writes the same property does.
<<@entry>>
WITH <<@graph/sharing>> AS sharing
UNWIND $departed AS id
MATCH (a) WHERE elementId(a) = id
MATCH (a)-[r<<types>>]-(b)
WHERE r.<<property>> IS :: INTEGER NOT NULL AND NOT <<@graph/covered(r, a, b)>>
RETURN id, collect([
  [id(startNode(r)), id(endNode(r)), id(r)], CASE WHEN <<@graph/indexed(b)>> THEN null ELSE elementId(b) END
]) AS found
