// What some members hold, and where their relationships lead.
// A property can be the `key` if each sampled node has an integer or string of its own there.
WITH COLLECT { MATCH (n<<labels>>) WHERE <<@graph/member(n)>> RETURN n LIMIT $sample } AS sample
WITH sample, COLLECT {
  UNWIND sample AS n
  CALL (n) { MATCH (n)-[r]-(other) RETURN r, other LIMIT 20 }
  RETURN {r: r, other: other}
} AS links
RETURN
  COLLECT {
    UNWIND sample AS n
    UNWIND keys(n) AS name
    WITH name, size(sample) AS sampled,
         count(DISTINCT CASE WHEN n[name] IS :: INTEGER | STRING THEN n[name] END) AS different
    RETURN {name: name, key: different = sampled} ORDER BY name LIMIT $most
  } AS properties,
  COLLECT {
    UNWIND links AS link
    WITH link.r AS r, link.other AS other
    WITH type(r) AS type, <<@graph/member(other)>> AS inside, labels(other)[0] AS label, count(*) AS seen
    RETURN {type: type, inside: inside, label: label} ORDER BY inside DESC, seen DESC, type LIMIT $most
  } AS links,
  COLLECT {
    UNWIND links AS link
    UNWIND keys(link.r) AS name
    WITH DISTINCT name, link.r[name] IS :: INTEGER | FLOAT AS numeric WHERE numeric
    RETURN name ORDER BY name LIMIT $most
  } AS weights
