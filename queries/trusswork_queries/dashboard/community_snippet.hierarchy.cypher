// Shown, not run. The dashboard puts a community's id in the place of the parameter.
MATCH (n<<labels>>) WHERE $community IN n.<<target>>
RETURN n
