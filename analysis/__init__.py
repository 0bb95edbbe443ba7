"""Benchmarks and studies of distmoea itself. Run each with `python -m analysis.NAME`."""
