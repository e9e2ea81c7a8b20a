<<@fence>>
SET c.writing = true
WITH c
CALL () {
  UNWIND $strays AS id
  MATCH (n:<<own>>) WHERE id(n) = id
  DETACH DELETE n
}
RETURN true AS done
