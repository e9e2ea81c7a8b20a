WITH *, true AS locked
