// The indexes that write the same property as the index `c`, and `c` itself.
COLLECT {
  MATCH (o:_TrussIndex) WHERE o.name IS NOT NULL AND o.property = c.property AND coalesce(o.store, 'all') <> 'none'
  RETURN [coalesce(o.labels, [o.label]), coalesce(o.types, [o.relationship]), CASE WHEN o.keyGuessed IS NULL THEN o.key END]
}
