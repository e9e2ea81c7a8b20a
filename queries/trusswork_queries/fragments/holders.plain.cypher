MATCH (n<<labels>>) WHERE n[$target] IS NOT NULL AND <<@graph/member(n)>>
