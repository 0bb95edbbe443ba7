"""Private. The types that problems and algorithms are written against, and the run loop."""
