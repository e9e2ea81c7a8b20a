// Whether a node passes nodeFilter. One that fails is not in the index, but `member` and `keyed` still match it, so that
// an output can take its values off that node.
<<node_filter(%1)>>
