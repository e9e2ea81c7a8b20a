<<holder>>.<<key>> IN <<values>>
