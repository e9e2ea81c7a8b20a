// Whether a community node has a summary of its present version. Never null.
coalesce(%1.summary IS :: STRING NOT NULL AND %1.summaryVersion = %1.version, false)
