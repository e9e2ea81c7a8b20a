// The live definitions that other indexes have for these names.
MATCH (l:_TrussLive) WHERE l.index <> $id AND l.name IN $names
RETURN collect(l {.index, .kind, .name, .at, .id}) AS live
