// Whether the group %1 has at most %2 members. Its degree usually tells. Otherwise the count stops at %2 + 1
// members.
CASE WHEN COUNT { (%1)-[<<types>>]-() } <= %2 THEN true ELSE COUNT {
  <<@graph/membership(%1)>>
  WITH DISTINCT <<@graph/key(m)>> AS key LIMIT %2 + 1
  RETURN key
} <= %2 END
