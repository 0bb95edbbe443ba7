"""Private. MOEA/PSL."""
