// The commits come after the look, so that they tell whether one may have landed during it.
UNWIND $pairs AS pair
MATCH (a:<<label>> {<<key>>: pair[0]}) USING INDEX a:<<label>>(<<key>>)
MATCH (b:<<label>> {<<key>>: pair[1]}) USING INDEX b:<<label>>(<<key>>)
WITH a, b WHERE EXISTS { (a)-[:<<type>>]-(b) }
WITH collect([a.<<key>>, b.<<key>>]) AS pairs
<<@commits>>
RETURN pairs, stamp, inFlight
