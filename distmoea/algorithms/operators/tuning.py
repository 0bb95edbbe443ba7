"""The parameters of crossover and mutation, for the methods that use them to inherit.

They reach the operators on the random stream of each population.
"""

from distmoea.core.algorithm import Algorithm
from distmoea.core.parameters import setting
from distmoea.core.stream import Variation

_USUAL = Variation()


class CrossoverIndex(Algorithm.Parameters):
    crossover_index: float = setting(
        _USUAL.crossover_index, "of SBX; the larger, the nearer to the parents", ge=0, le=1000
    )


class Crossover(CrossoverIndex):
    crossover_probability: float = setting(
        _USUAL.crossover_probability, "that the values of a pair are crossed", ge=0, le=1
    )


class MutationIndex(Algorithm.Parameters):
    mutation_index: float = setting(
        _USUAL.mutation_index, "of polynomial mutation; the larger, the smaller", ge=0, le=1000
    )


class Mutation(MutationIndex):
    mutation_probability: float | None = setting(
        None, "that a value mutates; usually one a solution does", ge=0, le=1
    )


class Genetic(Mutation, Crossover):
    pass
