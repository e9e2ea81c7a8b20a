<<@commits>>
RETURN stamp, inFlight, landing
