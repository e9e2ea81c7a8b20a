MATCH (n<<labels>>) WHERE <<@graph/member(n)>>
WITH n LIMIT $most
RETURN collect(id(n)) AS ids
