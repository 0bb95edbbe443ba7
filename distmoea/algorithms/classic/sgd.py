from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.core.algorithm import REAL
from distmoea.core.parameters import setting
from distmoea.core.population import Population


class Sgd(Elitist[Population]):
    """Stochastic gradient descent on a training loss, from several starts. A reconstruction.

    The SLMO-EMT paper names it as a baseline without details. Each network is evaluated after each
    step, and the result is the best of all that were evaluated. Nothing makes them sparse.
    """

    class Parameters(Elitist.Parameters):
        learning_rate: float = setting(0.1, "the step size", gt=0)
        batch_size: int = setting(32, "training rows a step", ge=1)

    params: Parameters
    name = "sgd"
    family = "gradient"
    citation = "Robbins and Monro, Annals of Mathematical Statistics 22(3), 1951"
    handles_constraints = False
    variable_kinds = REAL
    needs = "loss_gradients"

    def start(self) -> None:
        self.networks = self.evaluate(self.sample(self.size))
        self.elite = Elite(self.networks, self.size, distinct=True)

    def step(self) -> None:
        slopes = self._evaluator.loss_gradients(self.networks.X, self.params.batch_size, self.rng)
        self.networks = self.evaluate(self.networks.X - self.params.learning_rate * slopes)
        self.elite.admit(self.networks)
