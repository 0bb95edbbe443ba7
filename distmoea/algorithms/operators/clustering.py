"""k-means on a run's own random stream."""

import numpy as np

from distmoea.core.stream import Stream
from distmoea.kernels import distances, random
from distmoea.kernels.arrays import Floats, Ints


def k_means(points: Floats, k: int, rng: Stream) -> tuple[Ints, Floats]:
    """Each point's cluster, and the centres. Seeded as k-means++ is; at most 100 rounds."""
    centres, nearest = np.empty((k, points.shape[1])), np.ones(len(points))
    for index in range(k):
        centres[index] = points[random.roulette(nearest, 1, rng.key())[0]]
        squares = distances.squared_distances_to(points, centres[index])
        nearest = np.minimum(nearest, squares) if index else squares
    cluster = np.full(len(points), -1)
    for _ in range(100):
        table = np.array([distances.squared_distances_to(points, centre) for centre in centres])
        previous, cluster = cluster, table.argmin(axis=0)
        if (cluster == previous).all():
            break
        for index in range(k):
            members = points[cluster == index]
            centres[index] = (
                members.mean(axis=0) if len(members) else points[table.min(axis=0).argmax()]
            )
    return cluster, centres
