"""Private. probe-emt's kinds of move. Each makes solutions as a base and changes to it."""

from distmoea.algorithms.sparse.probe_emt.findings import Findings


class Move:
    # Whether it fills the front, more than it converges.
    spreads = False
    # Its weight however little it gains, beside 1 that is shared out by gain.
    least_share = 0.025

    def __init__(self, findings: Findings) -> None:
        self.found, self.space, self.rng = findings, findings.space, findings.rng

    def is_ready(self) -> bool:
        return True

    def attempt(self) -> float:
        """Evaluate some solutions. Returns progress that the archive may not show yet."""
        raise NotImplementedError
