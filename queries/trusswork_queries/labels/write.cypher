CALL truss.internal.write($graph, $config, $request, $columns.keys, $columns.ids, $columns.values)
