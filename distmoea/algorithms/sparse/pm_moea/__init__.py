"""Private. PM-MOEA."""
