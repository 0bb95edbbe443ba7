"""Private. From stored runs to statistics, tables and plots."""
