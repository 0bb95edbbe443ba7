"""Our runs of the five papers' experiments, beside their published tables."""
