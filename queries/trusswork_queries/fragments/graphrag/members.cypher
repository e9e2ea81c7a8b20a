// The pattern for the members `%2` of a community, at any depth below it.
(%1)<-[:PARENT_COMMUNITY*0..]-(:<<community>>)<-[:<<link>>]-(%2)
