"""An index in memory, whole or partial, and its updates."""
