// The keys and numbers of the records that come first and last by key.
CALL () {
  MATCH (record:<<own>>) USING INDEX record:<<own>>(key) WHERE record.key IS NOT NULL
  RETURN record ORDER BY record.key LIMIT $most
  UNION
  MATCH (record:<<own>>) USING INDEX record:<<own>>(key) WHERE record.key IS NOT NULL
  RETURN record ORDER BY record.key DESC LIMIT $most
}
UNWIND record.ids AS id
RETURN collect([record.key, id]) AS nodes
