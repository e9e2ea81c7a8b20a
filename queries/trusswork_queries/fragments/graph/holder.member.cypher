// What a filter or a weight is read from, as `x`. The variant chooses which.
MATCH (x<<labels>>) WHERE <<@graph/member(x)>>
