CALL () { CREATE (:<<journal>> {id: $entryId, at: timestamp(), change: $change}) }
