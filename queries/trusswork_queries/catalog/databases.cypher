SHOW DATABASES YIELD name, aliases, type, currentStatus
WHERE type = 'standard' AND currentStatus = 'online'
RETURN collect(DISTINCT [name] + aliases) AS names
