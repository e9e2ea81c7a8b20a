// Whether some node with one of this index's labels has one of the others too.
RETURN EXISTS { MATCH (n<<labels>>) WHERE n<<others>> } AS shared
