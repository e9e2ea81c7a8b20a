// The heads and edges of the records with these numbers. Flat columns cost the client least.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id
RETURN <<@packed>>(collect(n.version)) AS versions, <<@packed_lists>>(collect(n.checksums)) AS checksums,
       <<@packed>>(collect(n.core)) AS cores, collect(coalesce(n.attributes, false)) AS attributes,
       <<@packed_lists>>(collect(coalesce(n.ids, []))) AS ids,
       <<@packed_lists>>(collect(coalesce(n.integerNeighbours, []))) AS integers,
       <<@packed_lists>>(collect(coalesce(n.stringNeighbours, []))) AS strings,
       <<@packed_lists>>(collect(n.edgeTrussness)) AS trussness, collect(n.edgeWeights) AS weights
