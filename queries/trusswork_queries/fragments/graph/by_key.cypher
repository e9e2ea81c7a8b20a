// The members with a key, by the numbers that its record holds. So the user's labels need no index.
MATCH (%1_record:<<own>> {key: %2}) USING INDEX %1_record:<<own>>(key)
UNWIND %1_record.ids AS %1_id
MATCH (%1) WHERE id(%1) = %1_id AND <<@graph/keyed(%1, %2)>>
