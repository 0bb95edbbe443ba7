"""A coordinator's hold on its populations."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from distmoea.core.evaluator import Evaluator
from distmoea.core.hosts import HostingSite, Hosts, LocalHosts
from distmoea.core.member import Member, Request


class Crew:
    """Named populations that a coordinator reaches only by messages, all on its one budget."""

    def __init__(self, coordinator: Member, members: Mapping[str, Member]) -> None:
        self._evaluator = ledger = coordinator._evaluator
        share, extra = divmod(ledger.remaining, len(members))
        for index, (role, member) in enumerate(members.items()):
            evaluator = Evaluator(ledger.site, share + (index < extra), ledger.overshoot)
            path = f"{coordinator._role}/{role}"
            member._attach(evaluator, coordinator.size, coordinator._seed, path)
        self._unhosted = dict(members)
        self._hosts: Hosts | None = None

    def ask(
        self, role: str, method: Callable[..., Any], *arguments: Any, evaluations: int | None = None
    ) -> Any:
        return self.ask_together([Request(role, method, arguments, evaluations)])[0]

    def ask_together(self, requests: Sequence[Request]) -> list[Any]:
        """The replies of different members. What is left of the budget is granted in list order."""
        if self._hosts is None:
            site = self._evaluator.site
            host = site.host if isinstance(site, HostingSite) else LocalHosts
            self._hosts, self._unhosted = host(self._unhosted), {}
        left, granted = self._evaluator.remaining, []
        for request in requests:
            if request.evaluations is not None:
                grant = min(request.evaluations, left)
                request = replace(request, evaluations=grant, progress=self._evaluator.progress)
            left -= request.evaluations or 0
            granted.append(request)
        served = self._hosts.serve(granted)
        for one in served:
            self._evaluator.tally.update(one.spent)
            if one.closest is not None:
                self._evaluator.note_closest(one.closest)
        return [one.reply for one in served]

    def __getstate__(self) -> dict[str, Any]:
        # The members travel with the pickle, and are hosted anew wherever it is loaded.
        members = self._hosts.members() if self._hosts else self._unhosted
        return {"_evaluator": self._evaluator, "_unhosted": members, "_hosts": None}
