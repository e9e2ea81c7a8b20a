"""What every layer uses: errors, keys, deadlines, the memory budget, progress and array types."""
