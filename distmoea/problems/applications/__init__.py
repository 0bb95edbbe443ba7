"""Private. The sparse applications."""
