// A user whose role may write data but make no names must still be able to journal.
CALL () { UNWIND [$journal, '_TrussLive'] AS name CALL db.createLabel(name) }
CALL () { UNWIND ['id', 'at', 'change', 'index', 'kind', 'name', 'request'] AS name CALL db.createProperty(name) }
