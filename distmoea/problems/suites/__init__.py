"""Private. The scalable test problems."""
