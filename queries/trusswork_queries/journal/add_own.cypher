// An entry of the writer's own, together with some fields of the catalog entry.
<<@fence>>
CREATE (:<<journal>> {id: $entryId, at: timestamp(), change: $change})
SET c += $fields
RETURN true AS done
