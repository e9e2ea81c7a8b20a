WITH *, null AS stamp, [] AS inFlight, [] AS applying
