// As `find` and `find.keyless` together.
RETURN COLLECT {
  MATCH (n<<labels>>) WHERE n.<<key>> IN $keys AND <<@graph/member(n)>> AND NOT <<repeats(n)>>
  RETURN [n.<<key>>, id(n)] AS pair
  UNION
  UNWIND $keys AS key
  MATCH (n) WHERE elementId(n) = toString(key) AND <<@graph/keyed(n, key)>>
  RETURN [key, id(n)] AS pair
} AS found
