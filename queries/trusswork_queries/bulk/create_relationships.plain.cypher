// `sources` and `targets` are places in `ends`. Nothing is done if one of those is gone, or has none of the `labels`.
<<@fence>>
CALL () {
  UNWIND $batch.ends AS id
  MATCH (n) WHERE id(n) = id
  WITH collect(CASE WHEN n<<labels>> THEN n END) AS ends
  WHERE size(ends) = size($batch.ends)
  CALL (ends) {
    UNWIND range(0, size($batch.sources) - 1) AS i
    WITH i, ends[$batch.sources[i]] AS a, ends[$batch.targets[i]] AS b
    CREATE (a)-[r:<<type>>]->(b)
    <<@set_columns(r)>>
  }
  RETURN count(*) = 1 AS done
}
RETURN done
