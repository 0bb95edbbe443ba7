"""Private. MOEA/OLSF."""
