"""Private. LERD."""
