"""Problems of other libraries, taken as they are."""

from contextlib import suppress
from typing import Any
from unittest import mock

import numpy as np

from distmoea.core.errors import InputError
from distmoea.core.problem import Problem
from distmoea.core.space import Kind
from distmoea.kernels.arrays import Floats
from distmoea.problems.own.function import FunctionProblem

# On equality constraints, unless the problem has its own. It is pymoo's.
_EQUALITY_TOLERANCE = 1e-4


def as_problem(given: Any) -> Problem | None:
    """`given` as one of our problems, or None if it is no kind of problem."""
    if isinstance(given, Problem):
        return given
    if isinstance(given, type):
        return None
    modules = [kind.__module__ for kind in type(given).__mro__]
    if "pymoo.core.problem" in modules:
        return PymooProblem(given)
    if hasattr(given, "fitness") and hasattr(given, "get_bounds"):
        return PygmoProblem(given)
    if modules[0].startswith("pygmo") and type(given).__name__ != "algorithm":
        import pygmo  # its built-in problems have their methods only once they are wrapped

        with suppress(NotImplementedError, TypeError):
            return PygmoProblem(pygmo.problem(given))
    is_cocos = modules[0].startswith("cocoex") and hasattr(given, "number_of_objectives")
    return CocoProblem(given) if is_cocos and callable(given) else None


class PygmoProblem(FunctionProblem):
    """A `pygmo.problem`, or an object that one could be made from."""

    def __init__(self, problem: Any) -> None:
        def count(name: str, default: int = 0) -> int:
            return getattr(problem, f"get_{name}", lambda: default)()

        self._problem, self._n_equalities = problem, count("nec")
        lower, upper = problem.get_bounds()
        n_constraints, n_integers = self._n_equalities + count("nic"), count("nix")
        self._tolerances = np.asarray(getattr(problem, "c_tol", np.zeros(n_constraints)))
        kinds: list[Kind] = ["real"] * (len(lower) - n_integers)
        super().__init__(
            self.fitness,
            lower,
            upper,
            count("nobj", 1),
            vectorized=False,
            n_constraints=n_constraints,
            kinds=kinds + ["integer"] * n_integers,
        )
        name = problem.get_name() if hasattr(problem, "get_name") else "<"
        self.name = name if "<" not in name else type(problem).__name__

    def fitness(self, x: Floats) -> Any:
        F, G = np.split(np.array(self._problem.fitness(x), float), [self.n_obj])
        if not self.space.n_constraints:
            return np.append(F, G)
        tolerances, equalities = self._tolerances.copy(), slice(self._n_equalities)
        G[equalities] = np.abs(G[equalities])
        tolerances[equalities][tolerances[equalities] == 0] = _EQUALITY_TOLERANCE
        return F, G - tolerances


class CocoProblem(FunctionProblem):
    """A problem of a `cocoex.Suite`. A worker makes it anew from its id."""

    def __init__(self, problem: Any) -> None:
        self._problem, n_integers = problem, problem.number_of_integer_variables
        kinds: list[Kind] = ["integer"] * n_integers
        super().__init__(
            self.call,
            problem.lower_bounds,
            problem.upper_bounds,
            problem.number_of_objectives,
            vectorized=False,
            kinds=kinds + ["real"] * (problem.dimension - n_integers),
        )
        self.name, self._suite_name = problem.id, problem.suite
        self._place = (problem.id_function, problem.dimension, problem.id_instance)

    def call(self, x: Floats) -> Any:
        if self._problem is None:
            import cocoex

            name = self._suite_name
            name = name.decode() if isinstance(name, bytes) else name
            self._suite = cocoex.Suite(name, f"instances: {self._place[2]}", "")
            self._problem = self._suite.get_problem_by_function_dimension_instance(*self._place)
        return self._problem(x)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_problem": None, "_suite": None}


class PymooProblem(FunctionProblem):
    """A `Choice` among mixed variables becomes the integer index of its option."""

    def __init__(self, problem: Any) -> None:
        self._problem, self._variables = problem, getattr(problem, "vars", None)
        lower: Any
        upper: Any
        kinds: Kind | list[Kind]
        if self._variables:
            lower, upper, kinds = map(
                list, zip(*map(_describe, self._variables.values()), strict=True)
            )
        else:
            kinds = _kind_of(problem.vtype)
            lower, upper = (0, np.ones(problem.n_var)) if kinds == "binary" else problem.bounds()
        if lower is None or upper is None:
            raise InputError(f"{type(problem).__name__} has no bounds; give it xl and xu")
        n_constraints = problem.n_ieq_constr + problem.n_eq_constr
        super().__init__(
            self.evaluate_in_pymoo,
            lower,
            upper,
            problem.n_obj,
            n_constraints=n_constraints,
            kinds=kinds,
        )
        self.name = type(problem).__name__

    def evaluate_in_pymoo(self, X: Floats) -> Any:
        if self._variables:
            given = np.array([dict(map(_decode, self._variables.items(), x)) for x in X])
        else:
            given = X.astype({"real": float, "integer": int, "binary": bool}[min(self.space.kinds)])
        F, G, H = self._problem.evaluate(given, return_values_of=["F", "G", "H"])
        if not self.space.n_constraints:
            return F
        equalities = np.abs(H) - _EQUALITY_TOLERANCE if self._problem.n_eq_constr else None
        return F, np.column_stack([part for part in (G, equalities) if part is not None])

    def reference_front(self) -> Floats | None:
        """pymoo's, unless it would have to download it."""
        fresh = _shallow_copy(self._problem)
        vars(fresh).pop("cache", None)  # it may hold a sample from another seed
        try:
            with mock.patch("pymoo.util.remote.Remote.load", side_effect=OSError):
                front = fresh.pareto_front()
        except Exception:
            return None
        return None if front is None else np.array(front, float, ndmin=2)

    def __getstate__(self) -> dict[str, Any]:
        """pymoo's pickles leave parts out, for saving results. A worker needs them all."""
        from pymoo.core.problem import LoopedElementwiseEvaluation

        whole = _shallow_copy(self._problem)
        whole.exclude_from_serialization = None
        if type(whole.elementwise_runner).__module__.startswith("pymoo."):
            # Its pool cannot travel, and a worker has one CPU; `evaluators` takes its place.
            whole.elementwise_runner = LoopedElementwiseEvaluation()
        return vars(self) | {"_problem": whole}

    def _calling_advice(self, n_rows: int, fits: bool) -> str:
        if not fits or self._has_answered or self._problem.elementwise:
            return ""
        return "; if its _evaluate takes one solution, derive it from ElementwiseProblem"


def _shallow_copy(problem: Any) -> Any:
    twin = object.__new__(type(problem))
    vars(twin).update(vars(problem))
    return twin


def _kind_of(vtype: Any) -> Kind:
    kinds: dict[str, Kind] = {"b": "binary", "i": "integer", "u": "integer"}
    return kinds.get(np.dtype(vtype if isinstance(vtype, type) else float).kind, "real")


def _describe(variable: Any) -> tuple[float, float, Kind]:
    if hasattr(variable, "options"):
        return 0, len(variable.options) - 1, "integer"
    kind = _kind_of(variable.vtype)
    return (0, 1, kind) if kind == "binary" else (variable.bounds[0], variable.bounds[1], kind)


def _decode(named: tuple[str, Any], value: float) -> tuple[str, Any]:
    name, variable = named
    return name, variable.options[int(value)] if hasattr(variable, "options") else variable.vtype(
        value
    )
