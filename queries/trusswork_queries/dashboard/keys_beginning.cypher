RETURN COLLECT { MATCH (n:<<own>>) WHERE n.key IN $exactly RETURN n.key } AS whole,
       COLLECT { MATCH (n:<<own>>) WHERE n.key STARTS WITH $text RETURN n.key ORDER BY n.key LIMIT $most } AS beginning
