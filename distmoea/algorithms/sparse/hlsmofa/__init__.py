"""Private. HLsMOFA."""
