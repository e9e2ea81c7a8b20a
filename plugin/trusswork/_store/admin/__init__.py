"""Looking after indexes: creating, loading, listing, verifying and dropping them."""
