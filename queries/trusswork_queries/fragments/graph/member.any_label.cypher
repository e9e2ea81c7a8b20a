none(label IN labels(%1) WHERE label STARTS WITH '_Truss')
