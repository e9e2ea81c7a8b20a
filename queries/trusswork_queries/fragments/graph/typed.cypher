<<holder>><<types>>
