<<property>>: $trussness[i], <<weight>>: $weights[i]
