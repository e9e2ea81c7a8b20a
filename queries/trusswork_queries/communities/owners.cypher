// Whether any of the nodes with a label is a community node of this output.
RETURN EXISTS { MATCH (:<<marker>>&<<community>>) } AS own
