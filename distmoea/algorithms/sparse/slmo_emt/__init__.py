"""SLMO-EMT: a main task, two auxiliary tasks, and a coordinator that passes their messages."""
