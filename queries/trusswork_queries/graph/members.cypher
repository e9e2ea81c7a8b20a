// As columns, since a row for each node costs ten times as much. `collect` would drop a null.
// With `$unfiltered`, nodes that fail the filter come too, if they have a key.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND <<@graph/member(n)>> AND (<<@graph/passes(n)>> OR $unfiltered AND <<@graph/has_key(n)>>)
RETURN collect(id) AS ids, collect(coalesce(<<@graph/key(n)>>, false)) AS keys,
       collect(CASE WHEN $attributes <> [] THEN [name IN $attributes | n[name]] END) AS values,
       collect(CASE WHEN $degrees THEN COUNT { (n)-[<<types>>]->() } END) AS degrees
