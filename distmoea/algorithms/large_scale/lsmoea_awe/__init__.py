"""LSMOEA-AWE: its weight encoding, its two readings, and the loop that they share."""
