// Adds what is missing, so that it can run again.
FOREACH (use IN $cards |
  MERGE (customer:Customer {name: use[0], demo: true})
  MERGE (card:Card {name: use[1], demo: true})
  MERGE (customer)-[:USES]->(card))
FOREACH (use IN $devices |
  MERGE (customer:Customer {name: use[0], demo: true})
  MERGE (device:Device {name: use[1], demo: true})
  MERGE (customer)-[:USES]->(device))
FOREACH (transfer IN $transfers |
  MERGE (payer:Customer {name: transfer[0], demo: true})
  MERGE (payee:Customer {name: transfer[1], demo: true})
  MERGE (payer)-[:PAID {amount: transfer[2]}]->(payee))
