SHOW PROCEDURES YIELD name
WHERE name STARTS WITH 'truss.internal.'
RETURN collect(name) AS names
