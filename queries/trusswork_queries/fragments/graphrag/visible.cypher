// Whether the filter lets a member be shown. One that lacks the filter's properties is judged by its chunks.
coalesce(<<@graphrag/passes(%1)>>, EXISTS { (%1)-[:<<mention>>]-(source) WHERE <<@graphrag/passes(source)>> })
