// Each operand is evaluated once. In a map, its type is not known when the statement is planned.
_o IN [{x: <<x>>, y: <<y>>}]
