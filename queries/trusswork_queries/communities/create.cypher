<<@fence>>
CALL () {
  UNWIND $nodes AS properties
  CREATE (n:<<community>>:<<marker>>)
  SET n = properties
  RETURN collect([n.id, id(n)]) AS created
}
RETURN created
