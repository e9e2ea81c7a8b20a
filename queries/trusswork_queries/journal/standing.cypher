// The journal first: an entry that is gone by then is part of the version that is read next.
CALL () {
  MATCH (j:<<journal>>) WHERE j.id IS :: INTEGER NOT NULL AND ($among IS NULL OR j.id IN $among)
  RETURN collect(j.id) AS pending
}
<<@entry>>
RETURN <<@entry_fields>> AS entry, pending
