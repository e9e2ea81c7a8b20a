CALL truss.index.create($graph, $config)
