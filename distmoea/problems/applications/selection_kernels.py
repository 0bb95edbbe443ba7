"""Nearest neighbours by the selected features alone."""

import numpy as np

from distmoea.kernels.arrays import Floats, Ints
from distmoea.kernels.jit import kernel


@kernel
def neighbour_errors(X: Floats, features: Floats, labels: Ints, n_train: int) -> Floats:
    """The share of later rows that a vote of the 3 nearest training rows gets wrong.

    `features` has one row a feature. Ties go to the earlier row, a split vote to the least label.
    """
    errors, squares = np.zeros(len(X)), np.empty(n_train)
    for i in range(len(X)):
        chosen = np.flatnonzero(X[i])
        for query in range(n_train, labels.size):
            squares[:] = 0
            for feature in chosen:
                value = features[feature, query]
                for row in range(n_train):
                    squares[row] += (features[feature, row] - value) ** 2
            first = second = third = np.inf
            a = b = c = 0
            for row in range(n_train):
                square = squares[row]
                if square < third:
                    third, c = square, labels[row]
                    if third < second:
                        second, third, b, c = third, second, c, b
                    if second < first:
                        first, second, a, b = second, first, b, a
            vote = a if a == b or a == c else b if b == c else min(a, b, c)
            errors[i] += vote != labels[query]
    return errors / (labels.size - n_train)
