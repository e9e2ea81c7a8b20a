// Which of `$labels` and `$properties` a node has, as rows of kind, name and value.
[name IN labels(%1) WHERE name IN $labels | ['label', name, true]]
  + [name IN keys(%1) WHERE name IN $properties | ['property', name, %1[name]]]
