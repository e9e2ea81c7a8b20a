// The members among these numbers, and how many relationships leave each. journal/read says why `$asked` is a map.
UNWIND $asked.ids AS id
MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
RETURN collect(id) AS ids, collect(coalesce(<<@graph/key(n)>>, false)) AS keys,
       collect(COUNT { (n)-[<<types>>]->() }) AS degrees
