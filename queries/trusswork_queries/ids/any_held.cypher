RETURN EXISTS { MATCH (n<<labels>>) WHERE n[$target] IS NOT NULL } AS found
