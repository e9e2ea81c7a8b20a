<<holder>>.<<name>> IS NOT NULL
