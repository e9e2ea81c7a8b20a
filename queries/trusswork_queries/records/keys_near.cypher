RETURN COLLECT { MATCH (n:<<own>>) WHERE n.key IN $exactly RETURN n.key }
     + COLLECT { MATCH (n:<<own>>) WHERE n.key > $key RETURN n.key ORDER BY n.key LIMIT 200 }
     + COLLECT { MATCH (n:<<own>>) WHERE n.key < $key RETURN n.key ORDER BY n.key DESC LIMIT 200 }
     + COLLECT { MATCH (n:<<own>>) WHERE n.key IS NOT NULL RETURN n.key LIMIT 1000 } AS keys
