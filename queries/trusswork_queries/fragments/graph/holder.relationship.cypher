MATCH (n<<labels>>)-[x<<types>>]-() WHERE <<@graph/member(n)>>
