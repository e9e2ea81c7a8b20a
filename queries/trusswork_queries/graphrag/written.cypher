// The labels and properties that any index keeps live, or has written once.
MATCH (written:_TrussLive|_TrussWritten)
RETURN collect(CASE written.kind WHEN 'label' THEN written.name END) AS label,
  collect(CASE WHEN written.kind <> 'label' THEN written.name END) AS property
