"""The base of all algorithms."""

from typing import Any, ClassVar, Literal

from distmoea.core import parameters
from distmoea.core.errors import InputError
from distmoea.core.member import Member
from distmoea.core.population import Population
from distmoea.core.space import Space

REAL = frozenset({"real"})
# Integers are varied as reals and rounded by the repair.
NUMERIC = frozenset({"real", "integer"})

# What a change of the objectives' units can alter: their scales relative to each other (at all, or
# only when far apart), the scale of all of them together, and where their zero lies.
UnitAspect = Literal["ratio", "vast ratio", "size", "zero"]


class Algorithm(Member):
    """A search method: `start` once, then `step` until the budget is spent.

    Both work with `self.space`, `self.size`, `self.rng`, `self.params` and `self.evaluate`, and
    leave the current solutions in `self.population`. All state pickles between steps.
    """

    class Parameters(parameters.Parameters):
        pass

    name: ClassVar[str] = "algorithm"
    family: ClassVar[str] = "own"
    citation: ClassVar[str] = ""
    # Raised when a fix changes results, so that stored runs are made again.
    revision: ClassVar[int] = 1
    handles_constraints: ClassVar[bool] = True
    variable_kinds: ClassVar[frozenset[str]] = frozenset({"real", "integer", "binary"})
    least_population: ClassVar[int] = 2
    # An optional method of problems that this algorithm cannot do without.
    needs: ClassVar[str | None] = None
    _takes_migrants: ClassVar[bool] = True
    # What the search depends on, with default parameters. An instance sets its own if they matter.
    depends_on: frozenset[UnitAspect] = frozenset()

    params: Parameters
    population: Population
    # Set by a method whose own rule ends the run before the budget does.
    finished = False
    # Set while a set-up that is spread over many steps lasts.
    analysing = False

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "name" not in vars(cls):
            cls.name = cls.__name__

    def __init__(self, **params: Any) -> None:
        self.params = self.Parameters.checked(self.name, params)

    def __repr__(self) -> str:
        changed = self.params.model_dump(exclude_defaults=True)
        return f"{self.name}({', '.join(f'{key}={value!r}' for key, value in changed.items())})"

    def start(self) -> None:
        """Make and evaluate the first population."""
        raise NotImplementedError(f"{type(self).__name__} must define start(self)")

    def step(self) -> None:
        """Make one generation."""
        raise NotImplementedError(f"{type(self).__name__} must define step(self)")

    def result(self) -> Population:
        """The current solutions. The run keeps the feasible, non-dominated ones."""
        return self.population

    def welcome(self, migrants: Any) -> None:
        """Take in rows of another island's `result`."""
        self.population = self.population.absorbing(migrants)

    def trace(self) -> dict[str, float]:
        """Figures of the method's own, for the history."""
        return {}

    def setup_evaluations(self, space: Space, size: int) -> int:
        """The least that is spent before the first generation."""
        return size

    def _start_from(self, known: Population) -> None:
        """`start`, with solutions that are evaluated already."""
        self.start()
        # A user's class may keep its solutions where `welcome` cannot find them.
        has_a_way_in = type(self).welcome is not Algorithm.welcome or hasattr(self, "population")
        if has_a_way_in and not self._evaluator.tally["declined"]:
            self.welcome(self.result().of(known.copy()))

    def _holds_sparse_rows(self, space: Space) -> bool:
        """Whether its solutions are `SparseRows` in this space."""
        return False

    def _crew_size(self) -> int:
        """The populations that could each live on an actor of their own."""
        return 0

    def _check(self, space: Space, size: int) -> None:
        """Refuse what the method cannot do, before any work."""
        if space.n_constraints and not self.handles_constraints:
            raise InputError(f"{self.name} cannot handle constraints; nsga2 and sparseea can")
        for kind in sorted(space.kinds - self.variable_kinds):
            raise InputError(f"{self.name} cannot handle {kind} variables; nsga2 and sparseea can")
        if self.needs and self.needs not in space.offers:
            raise InputError(
                f"{self.name} needs {self.needs.replace('_', ' ')}, which this problem does not "
                "offer; see distmoea help baselines"
            )
        if size < self.least_population:
            raise InputError(
                f"{self.name} needs a population of at least {self.least_population}, not {size}"
            )
