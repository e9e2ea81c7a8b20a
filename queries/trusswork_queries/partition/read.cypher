// The arrays are large, and so are sent only where they are wanted.
MATCH (p:_TrussPartition {index: $id, name: $name})
RETURN p {
  .live, .version, .previous, .part, .parts, .nextId, .forgotten,
  members: CASE WHEN $members THEN p.members END,
  communities: CASE WHEN p.version > $since THEN p.communities END
} AS entry
