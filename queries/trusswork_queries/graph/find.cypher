// By an index of the user's if there is one, and else in one scan.
MATCH (n<<labels>>) WHERE n.<<key>> IN $keys AND <<@graph/member(n)>>
RETURN collect([n.<<key>>, id(n)]) AS found
