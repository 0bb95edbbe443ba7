"""Methods for problems whose optimal solutions are mostly zeros."""
