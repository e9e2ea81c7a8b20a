MATCH (n<<scanned>>)
RETURN id(n) AS id
