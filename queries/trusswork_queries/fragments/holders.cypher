// The members `n` that have the property `$target`.
CALL truss.internal.holders($graph, $target) YIELD node AS n
