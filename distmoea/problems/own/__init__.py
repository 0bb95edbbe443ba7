"""Private. Users' functions, and other libraries' problems."""
