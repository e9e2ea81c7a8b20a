<<@graph/without_key>>
RETURN properties(n) AS properties LIMIT 3
