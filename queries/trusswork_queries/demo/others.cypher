// Whether the database has nodes of someone's own under the labels of the demo.
RETURN EXISTS { (n:Customer|Card|Device WHERE n.demo IS NULL) } AS found
