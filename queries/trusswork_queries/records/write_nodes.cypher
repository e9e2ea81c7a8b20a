<<@fence>>
<<@records/lock>>
<<@records/nodes>>
RETURN true AS whole
