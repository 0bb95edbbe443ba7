"""Sizes beyond which input is refused at once. They are far above real use."""

from distmoea.core.errors import InputError

VARIABLES = 5_000_000
OBJECTIVES = 50
POPULATION = 20_000
THREADS = 1024
RUNS = 200_000
DATA_CELLS = 50_000_000
DATA_BYTES = 2**30
RUN_BYTES = 2**40
# Up to this many variables, the set-up probes of sparseea and its relatives are dense rows.
DENSE_PROBES = 10_000

# Enough for parents, children and survivors in two layers, or for probe-emt's archive.
_ARRAYS_A_POPULATION = 20
# What is known of each variable, with the copies that a checkpoint takes.
_ARRAYS_A_VARIABLE, _ASSUMED_NONZEROS = 50, 5000


def estimated_bytes(n_var: int, size: int, populations: int = 1) -> int:
    """About what a run holds at its peak."""
    return 8 * n_var * max(size, 32) * _ARRAYS_A_POPULATION * max(populations, 1) + 200 * 2**20


def estimated_sparse_bytes(n_var: int, n_obj: int, size: int, populations: int = 1) -> int:
    """The same for a run that holds its solutions by their non-zeros."""
    knowledge = 8 * n_var * (_ARRAYS_A_VARIABLE + 6 * n_obj) * max(populations, 1)
    return knowledge + estimated_bytes(2 * min(n_var, _ASSUMED_NONZEROS), size, populations)


def require_memory(needed: int, available: int, owner: str) -> None:
    if needed > available:
        raise InputError(
            f"a run would need about {needed / 2**30:,.0f} GB of memory and {owner} "
            f"{available / 2**30:,.0f} GB; lower the population or the number of variables"
        )
