// The heads and edges of the records with these numbers. Flat columns cost the client least.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id
RETURN collect(n.version) AS versions, collect(n.checksums) AS checksums, collect(n.core) AS cores,
       collect(coalesce(n.attributes, false)) AS attributes, collect(coalesce(n.ids, false)) AS ids,
       collect(coalesce(n.integerNeighbours, false)) AS integers,
       collect(coalesce(n.stringNeighbours, false)) AS strings,
       collect(n.edgeTrussness) AS trussness, collect(n.edgeWeights) AS weights
