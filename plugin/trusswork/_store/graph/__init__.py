"""The user's graph. Only this package knows which nodes and relationships a definition means."""
