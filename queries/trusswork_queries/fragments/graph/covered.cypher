// Whether one of the indexes in `sharing` covers the relationship %1 between the nodes %2 and %3.
any(o IN sharing WHERE (o[1] = [] OR type(%1) IN o[1]) AND all(n IN [%2, %3] WHERE
  (o[0] = [] OR any(label IN labels(n) WHERE label IN o[0])) AND (o[2] IS NULL OR <<@graph/is_key(n[o[2]])>>)))
