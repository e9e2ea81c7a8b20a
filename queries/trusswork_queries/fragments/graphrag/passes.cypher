// The retriever's filter on a node or relationship: true, false, or null if it lacks a property that is needed.
// graphrag/_filters.py replaces the middle line with the condition that neo4j-graphrag makes.
[tested IN [%1] |
  $filter
][0]
