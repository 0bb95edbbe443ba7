"""Private. MGCEA."""
