// The weight of a relationship with one of the types. It is above 0 if the relationship counts, for any of the
// ties.
<<weight(%1)>>
