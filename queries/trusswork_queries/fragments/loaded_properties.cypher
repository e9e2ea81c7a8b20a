<<property>>: $trussness[i]
