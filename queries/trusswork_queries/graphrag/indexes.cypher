SHOW INDEXES YIELD name, type, entityType, labelsOrTypes, properties, options
WHERE type = $kind AND entityType = 'NODE'
RETURN name, labelsOrTypes AS labels, properties,
  options.indexConfig.`vector.dimensions` AS dimensions, options.indexConfig.`vector.similarity_function` AS similarity
