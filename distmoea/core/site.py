"""Where a run's evaluations and populations execute. It changes the time, never the result."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Protocol

from distmoea.core.brake import Brake
from distmoea.core.member import Member, Request, Served
from distmoea.core.population import Population
from distmoea.core.problem import Problem
from distmoea.kernels.arrays import Floats

# Names a batch within its run: whose it is, and how many evaluations came before it.
BatchKey = tuple[str, int]


class Hosts(Protocol):
    """The places where the members of one run live."""

    def serve(self, requests: Sequence[Request]) -> list[Served]:
        """Serve requests to different members, at the same time if possible."""

    def members(self) -> dict[str, Member]:
        """The members as they stand."""


class LocalHosts:
    def __init__(self, members: dict[str, Member]) -> None:
        self._members = members

    def serve(self, requests: Sequence[Request]) -> list[Served]:
        return [request.serve(self._members[request.role]) for request in requests]

    def members(self) -> dict[str, Member]:
        return self._members


class Site:
    """Does everything in the calling process."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.brake = problem, Brake()

    def assess(self, X: Floats, key: BatchKey) -> Population:
        return self.problem._assess(X)

    def timed(self) -> AbstractContextManager[None]:
        """Surrounds a call into the problem, where a study may limit its time."""
        return nullcontext()

    def host(self, members: dict[str, Member]) -> Hosts:
        return LocalHosts(members)
