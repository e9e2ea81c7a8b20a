// Whether a group has at most so many members. Mostly its degree tells, and else no more than that many are read.
CASE WHEN COUNT { (%1)-[<<types>>]-() } <= %2 THEN true ELSE COUNT {
  <<@graph/membership(%1)>>
  WITH DISTINCT <<@graph/key(m)>> AS key LIMIT %2 + 1
  RETURN key
} <= %2 END
