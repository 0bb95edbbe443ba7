"""General-purpose methods."""
