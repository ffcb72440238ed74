"""Published data sets, and readers' own tables."""
