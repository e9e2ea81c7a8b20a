<<@fence>>
<<@records/lock>>
<<@records/forests>>
RETURN whole
