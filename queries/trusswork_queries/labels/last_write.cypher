// The checksums of what each index last wrote to a name. This index's node stays locked, so its writes take turns.
MATCH (w:_TrussWritten {kind: $kind, name: $name}) WHERE w.index IS NOT NULL
FOREACH (_ IN CASE WHEN w.index = $id THEN [1] ELSE [] END | SET w.name = w.name + '')
RETURN collect(w.checksums) AS checksums
