"""probe-emt: probes converge one solution, and an archive spreads what they find."""
