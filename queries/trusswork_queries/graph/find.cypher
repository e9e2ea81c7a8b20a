// Finds members by key. It uses the user's index on the key if there is one, and otherwise scans once.
MATCH (n<<labels>>) WHERE n.<<key>> IN $keys AND <<@graph/member(n)>>
RETURN collect([n.<<key>>, id(n)]) AS found
