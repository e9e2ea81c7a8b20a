MATCH (n<<scanned>>)
RETURN count(n) AS nodes, min(id(n)) AS first, max(id(n)) AS last
