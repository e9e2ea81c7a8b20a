"""Community ids in a property of the user's nodes: what it holds, the log of its changes, and their feed."""
