// `coalesce` keeps the planner from answering out of an index on the key, which lacks the nodes that have none.
MATCH (n<<labels>>) WHERE NOT coalesce(<<@graph/has_key(n)>>, false) AND <<@graph/member(n)>> AND <<@graph/passes(n)>>
