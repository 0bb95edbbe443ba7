"""Private. NMPSO."""
