"""Where the populations of a run live."""

from collections.abc import Sequence
from typing import Protocol

from distmoea.core.member import Member, Request, Served
from distmoea.core.site import Site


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


class HostingSite(Site):
    """A site that may keep populations in other processes."""

    def host(self, members: dict[str, Member]) -> Hosts:
        return LocalHosts(members)
