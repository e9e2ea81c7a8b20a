// The journal is read first, so an entry that is already gone is covered by the checkpoint that is read next.
// An entry that the bridge has merged from others is always returned, since it may stand for one in `$among`.
CALL () {
  MATCH (j:<<journal>>) WHERE j.id IS :: INTEGER NOT NULL AND ($among IS NULL OR j.id IN $among OR j.merged)
  RETURN collect(CASE WHEN NOT j.covered IS :: LIST<INTEGER NOT NULL> NOT NULL THEN j.id END) AS pending,
         collect(CASE WHEN j.covered IS :: LIST<INTEGER NOT NULL> NOT NULL THEN [j.id] + j.covered END) AS covered
}
<<@commits>>
<<@entry>>
RETURN <<@entry_fields>> AS entry, pending, covered, inFlight
