// A log from its oldest snapshot on. The members are large, and so are sent only where they are wanted.
MATCH (p:_TrussPartition {index: $id, name: $name}) WHERE p.previous IS NULL
WITH min(p.version) AS oldest
MATCH (p:_TrussPartition {index: $id, name: $name}) WHERE p.version >= oldest
RETURN p {
  .version, .previous, .snapshot, .part, .parts, .levels, .nextId, .forgotten, .moved, .states, .communities,
  keys: CASE WHEN $members THEN p.keys END,
  paths: CASE WHEN $members THEN p.paths END,
  moves: CASE WHEN $members THEN p.moves END,
  members: CASE WHEN $members THEN p.members END
} AS node
