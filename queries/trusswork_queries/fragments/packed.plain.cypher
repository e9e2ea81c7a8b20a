// The list stays as it is.
