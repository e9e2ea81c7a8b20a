<<@holder>>
CALL () {
  UNWIND $nodes AS properties
  CREATE (n:<<staging>>) SET n = properties
  RETURN collect(id(n)) AS ids
}
RETURN ids
