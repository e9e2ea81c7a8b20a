CALL truss.search.stream('bank', 'Vic') YIELD community, key
RETURN community, collect(key) AS members
