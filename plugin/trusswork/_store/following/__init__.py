"""The writer's work: following the journal, and keeping live labels current."""
