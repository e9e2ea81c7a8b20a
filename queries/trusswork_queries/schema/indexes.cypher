SHOW INDEXES YIELD name, type, entityType, labelsOrTypes, properties, owningConstraint
WHERE entityType = 'NODE' AND (type = 'LOOKUP' OR type = 'RANGE' AND size(properties) = 1)
RETURN name, labelsOrTypes[0] AS label, properties[0] AS key, owningConstraint IS NOT NULL AS unique
