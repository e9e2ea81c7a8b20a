// Each pair is two keys, each followed by a number at which to look for it. journal/read says why `$asked` is a
// map.
// Each relationship gives its weight in each tie, or an empty list if an end fails nodeFilter.
// The commits come after the look, so that they tell whether one may have been applied during it.
UNWIND range(0, size($asked.pairs) - 1) AS i
WITH i, $asked.pairs[i] AS pair
MATCH (a) WHERE id(a) = pair[1] AND <<@graph/keyed(a, pair[0])>>
MATCH (b) WHERE id(b) = pair[3] AND <<@graph/keyed(b, pair[2])>>
WITH i, a, b, <<@graph/passes(a)>> AND <<@graph/passes(b)>> AS passing
WITH i, [(a)-[r<<types>>]-(b) | CASE WHEN passing THEN <<weights(r)>> ELSE [] END] AS weights
WITH collect([i, weights]) AS found
<<@commits>>
RETURN found, stamp, inFlight, applying
