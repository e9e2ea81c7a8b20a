<<@graph/without_key>>
RETURN count(n) AS nodes
