MATCH (x<<groups>>)
