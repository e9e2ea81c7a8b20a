// The members that have a property, with its values.
MATCH (n<<labels>>) WHERE n[$name] IS NOT NULL AND <<@graph/member(n)>>
RETURN collect(id(n)) AS ids, collect(n[$name]) AS values
