<<@commits>>
RETURN stamp, inFlight, applying
