// Whether a community node has no label or property of the user's.
(all(name IN labels(%1) WHERE name IN $labels)
  AND all(name IN keys(%1) WHERE name IN ['id', 'size', 'level', 'version', 'mergedInto']))
