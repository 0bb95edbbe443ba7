"""Private. RVEA-iGNG."""
