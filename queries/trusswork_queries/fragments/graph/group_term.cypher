// What a node adds to each pair as a group of one tie. It is above 0 if the node is a group that counts.
CASE WHEN %1<<groups>> THEN <<group_term(%1)>> ELSE 0.0 END
