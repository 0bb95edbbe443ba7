"""Private. AGSEA."""
