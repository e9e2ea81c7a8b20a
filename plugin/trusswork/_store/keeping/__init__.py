"""Keeping an index current: the writer, which drives the outputs and takes checkpoints, and waiting for it."""
