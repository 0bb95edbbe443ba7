"""What a run asks of the machines. None of it changes a result."""

import math
import re
from dataclasses import dataclass, replace
from typing import Annotated, Any

import pydantic

from distmoea.core import limits
from distmoea.core.parameters import Parameters, setting
from distmoea.study import quoted

# By Ray's names: CPU, GPU, memory in bytes, and any that nodes declare.
Amounts = tuple[tuple[str, float], ...]

_RAY_NAMES = {"cpu": "CPU", "cpus": "CPU", "gpu": "GPU", "gpus": "GPU", "memory": "memory"}
_SIZE = re.compile(r"(\d+\.?\d*|\.\d+) ?([MGT])i?B?", re.IGNORECASE)
_UNITS = {"M": 2**20, "G": 2**30, "T": 2**40}
_MOST_GIGABYTES = 100_000


def _amounts(given: Any) -> Amounts:
    if not isinstance(given, dict):
        raise ValueError("should be like {cpus: 2, gpus: 1, memory: 8GB, licence: 1}")
    amounts: dict[str, float] = {}
    for key, value in given.items():
        name = _RAY_NAMES.get(key.lower().removeprefix("num_"), str(key))
        if name in amounts or name in ("", "bundle", "object_store_memory"):
            raise ValueError(f"should name each resource once, and cannot ask for {key!r}")
        amounts[name] = _bytes(value) if name == "memory" else _amount(key, value)
    return tuple(sorted((name, amount) for name, amount in amounts.items() if amount))


def _amount(key: str, value: Any) -> float:
    try:
        amount = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        amount = math.nan
    if not (amount == 0 or 0.01 <= amount < 1 or (amount >= 1 and amount.is_integer())):
        raise ValueError(f"should give {key} as a whole number, or as a share from 0.01 to 1")
    return amount


def _bytes(value: Any) -> float:
    size = _SIZE.fullmatch(text := str(value).strip()) or _SIZE.fullmatch(f"{text}G")
    if not size or float(size[1]) * _UNITS[size[2].upper()] > _MOST_GIGABYTES * 2**30:
        raise ValueError("should give memory with its unit, as in 8GB or 500MB")
    return math.ceil(float(size[1]) * _UNITS[size[2].upper()])


class Evaluators(Parameters):
    """A pool of actors that evaluate the batches of one run."""

    count: int = setting(..., "actors in the pool", ge=1, le=10_000)
    cpus: float | None = setting(None, "CPUs of each; by default 1, or a share of fewer", ge=0.01)
    gpus: float = setting(0, "GPUs of each", ge=0)
    resources: Annotated[Amounts, pydantic.BeforeValidator(_amounts)] = setting((), "of each")

    @pydantic.field_validator("cpus", "gpus")
    @classmethod
    def _whole_or_a_share(cls, amount: float | None) -> float | None:
        if amount and amount > 1 and amount % 1:
            raise ValueError("should be a whole number, or below 1")
        return amount


class _Stated(Parameters):
    timeout: float | None = setting(None, "seconds that a batch may take", gt=0)
    resources: Annotated[Amounts, pydantic.BeforeValidator(_amounts)] = setting((), "of a run")
    threads: int = setting(1, "of a run", ge=1, le=limits.THREADS)


@dataclass(frozen=True)
class Needs:
    evaluators: Evaluators | None = None
    resources: Amounts = ()
    timeout: float | None = None
    threads: int = 1

    @property
    def reserved(self) -> Amounts:
        """The stated resources, with a CPU for each thread."""
        amounts = dict(self.resources)
        if self.threads > 1:
            amounts["CPU"] = max(amounts.get("CPU", 0), self.threads)
        return tuple(sorted(amounts.items()))

    def overridden_by(self, section: Any) -> "Needs":
        """With what a job, or one of its problem entries, states."""
        given = {key: getattr(section, key) for key in _Stated.model_fields}
        given = {key: value for key, value in given.items() if value is not None}
        stated = quoted.checked(_Stated, given)
        needs = replace(self, **{key: getattr(stated, key) for key in given})
        if section.evaluators is None:
            return needs
        if section.evaluators in (0, "0"):
            return replace(needs, evaluators=None)
        pool = quoted.counted(Evaluators, "evaluators", section.evaluators)
        return replace(needs, evaluators=pool)
