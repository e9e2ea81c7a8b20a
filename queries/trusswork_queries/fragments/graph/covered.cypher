// Whether one of `sharing` covers the relationship between these two nodes.
any(o IN sharing WHERE (o[1] = [] OR type(%1) IN o[1]) AND all(n IN [%2, %3] WHERE
  (o[0] = [] OR any(label IN labels(n) WHERE label IN o[0])) AND (o[2] IS NULL OR <<@graph/is_key(n[o[2]])>>)))
