"""The kernels of single methods, each against its formula written out plainly."""

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from distmoea.algorithms.large_scale.lsmoea_awe.encoding import Encoding, Weighted
from distmoea.algorithms.operators import strength
from distmoea.algorithms.sparse.agsea.network import Network
from distmoea.algorithms.sparse.hlsmofa import learning
from distmoea.algorithms.sparse.moea_olsf import learning as olsf_learning
from distmoea.algorithms.sparse.moea_psl import boltzmann, subspaces
from distmoea.algorithms.sparse.moea_psl.subspaces import Autoencoder, BoltzmannMachine
from distmoea.algorithms.sparse.pm_moea import mining
from distmoea.core.space import Space
from distmoea.core.stream import Stream
from distmoea.kernels import firefly, masks, random, ranks, rows

seeds = st.integers(0, 2**32)


@given(seeds, st.sampled_from([0.13, 0.8]))
def test_dual_averaging(seed, threshold):
    rng = np.random.default_rng(seed)
    bits = rng.random((60, 40)) < rng.random(40) ** 0.2
    w, total = np.zeros(40), np.zeros(40)
    for t, labels in enumerate(2.0 * bits - 1, start=1):
        total -= labels * (labels * w < 1)
        g = total / t
        w = np.where(abs(g) <= threshold, 0, -np.sqrt(t) / 0.731 * (g - threshold * np.sign(g)))
    ours = olsf_learning.dual_averaging_weights(bits, np.arange(60), threshold, 0.731)
    np.testing.assert_allclose(ours, w, atol=1e-9)


@given(seeds)
def test_relief(seed):
    rng = np.random.default_rng(seed)
    X, scale, label = rng.random((15, 9)), rng.random(9), np.arange(15) < rng.integers(1, 14)
    expected = np.zeros(9)
    for sample in range(15):
        squares = np.square((X - X[sample]) * scale)
        hits = (label == label[sample]) & (np.arange(15) != sample)
        for sign, group in ((1, squares[label != label[sample]]), (-1, squares[hits])):
            expected += sign * group[group.sum(axis=1).argmin()] if len(group) else 0
    np.testing.assert_allclose(learning.relief_weights(X, scale, label, np.arange(15)), expected)


def test_balanced_flips_keep_the_count():
    mask = np.tile(np.arange(40) < 14, (20_000, 1))
    masks.flip_in_balance(mask, np.arange(40)[None] >= 10, 0.5, 1)
    assert mask[:, :10].all()
    assert not mask[:, 10:14].any()  # the rate is capped where every set bit must go
    assert mask.sum(axis=1).mean() == pytest.approx(14, abs=0.05)


def test_levy_numbers():
    p, q = np.random.default_rng(0).normal(size=(2, 10**5))
    expected = 0.6966 * p / abs(q) ** (1 / 1.5)
    assert stats.ks_2samp(firefly.levy_numbers(10**5, 1.5, 1), expected).pvalue > 0.01


def test_guides_come_from_a_uniform_better_front():
    front = np.array([2, 1, 2, 2] + [3] * 30_000)
    guides = firefly.members_of_better_fronts(front, 1)
    assert guides[:4].tolist() == [1, 1, 1, 1]
    np.testing.assert_allclose(
        np.bincount(guides) / front.size, [1 / 6, 1 / 2, 1 / 6, 1 / 6], atol=0.01
    )


def test_weights_decode_line_up_and_extend():
    encoding = Encoding(Space([0] * 8, [10] * 8, 2), [np.array([3]), np.delete(np.arange(8), 3)])
    weights = np.array([[0.5, 0, 0.75, 9, 9, 9, 9, 9], [1, 0.1, 0.2, 0.3, 0.4, 0.5, 9, 9]])
    counts, first = np.array([[1, 2], [1, 5]]), np.zeros(2, int)
    X = encoding.decode(weights, counts, np.full((1, 8), 4.0), first)
    np.testing.assert_allclose(X, [[0, 0, 0, 4, 7, 7, 7, 7], [0.8, 1.6, 2.4, 10, 3.2, 4, 4, 4]])
    members = Weighted(X, X, first, weights, counts, first, first)
    opposite = encoding.lined_up(members, np.array([0, 1]), np.array([1, 0]))
    assert opposite[0, :3].tolist() == [1, 0.1, 0.3]
    assert opposite[1, :6].tolist() == [0.5, 0, 0, 0.75, 0.75, 0.75]
    encoding.extend(members, 0, end_with_own_variables=True)
    encoding.extend(members, 1, end_with_own_variables=False)
    assert weights[0, :5].tolist() == [0.2, 0, 0, 0.75, 0.75]
    assert weights[1].tolist() == [1, 0.1, 0.1, 0.2, 0.2, 0.3, 0.4, 0.5]
    assert counts.tolist() == [[1, 4], [1, 7]]


@given(seeds, st.booleans())
def test_pattern_objectives(seed, upper):
    rng = np.random.default_rng(seed)
    supports, patterns = rng.random((30, 70)) < 0.2, rng.random((9, 70)) < 0.04
    supports, patterns = (~supports, ~patterns) if upper else (supports, patterns)
    supports = ~supports if seed % 2 else supports
    expected = np.ones((9, 2))
    for row, pattern in enumerate(patterns):
        matched = supports[(supports <= pattern if upper else supports >= pattern).all(axis=1)]
        if len(matched):
            fit = (
                matched.sum(axis=1) / pattern.sum()
                if upper
                else pattern.sum() / matched.sum(axis=1)
            )
            expected[row] = 1 - len(matched) / 30, 1 - fit.mean()
    words, columns = (
        mining.packed(patterns, np.arange(70)),
        mining.packed(supports, np.arange(70)).T.copy(),
    )
    ours = mining.pattern_objectives(words, columns, supports.sum(axis=1, dtype=float), upper)
    np.testing.assert_allclose(ours, expected, atol=1e-12)


def test_mining_finds_what_all_supports_share_and_cover():
    supports = np.tile(np.random.default_rng(0).random((4, 90)) < 0.1, (15, 1))
    supports[:, :7] = True
    words = mining.packed(supports, np.arange(90))
    for upper, expected in ((False, np.bitwise_and), (True, np.bitwise_or)):
        assert (
            expected.reduce(words).tolist() in mining.mine(words[:0], words, 90, upper, 1).tolist()
        )


def test_the_boltzmann_machine_and_the_autoencoder_learn(monkeypatch):
    rng = Stream.derive(1, "test")
    bits = np.tile([np.arange(16) < 8, np.arange(16) >= 8], (25, 1))
    machine = BoltzmannMachine(bits, 6, rng)
    assert (machine.decode(machine.encode(bits)) == bits).mean() > 0.9
    values = bits * 3.0 + 1
    monkeypatch.setattr(subspaces, "_PASSES", 2000)  # the method's ten barely move the weights
    coder = Autoencoder(values, 6, rng)
    assert ((coder.decode(coder.encode(values)) > 2.5) == bits).all()


@pytest.mark.parametrize(("count", "width"), [(12, 40), (40, 12)])
def test_the_autoencoder_is_plain_backpropagation(count, width):
    values = np.random.default_rng(0).uniform(-1, 2, (count, width))
    clean, rng = (values - values.min(axis=0)) / np.ptp(values, axis=0), Stream.derive(1, "test")
    layers = [
        (2 * rng.random(shape, np.float32) - 1.0) * 4 * np.sqrt(6 / (width + 5))
        for shape in ((width + 1, 5), (6, width))
    ]
    noisy = clean * masks.bernoulli_masks(count, np.full(width + 1, 0.5), rng.key())[:, :-1]

    def activate(inputs, layer):
        return special.expit(inputs @ layer[:-1] + layer[-1])

    velocities = [0, 0]
    for _ in range(10):
        output = activate(hidden := activate(noisy, layers[0]), layers[1])
        outer = (output - clean) * output * (1 - output)
        inner = outer @ layers[1][:-1].T * hidden * (1 - hidden)
        for k, (fed, error) in enumerate(((noisy, inner), (hidden, outer))):
            gradient = np.vstack([fed.T @ error, error.sum(axis=0)]) / count
            velocities[k] = 0.5 * velocities[k] + 0.1 * gradient
            layers[k] = layers[k] - velocities[k]
    coder, codes = Autoencoder(values, 5, Stream.derive(1, "test")), activate(clean, layers[0])
    np.testing.assert_allclose(coder.encode(values), codes, atol=1e-4)
    decoded = values.min(axis=0) + np.ptp(values, axis=0) * activate(codes, layers[1])
    np.testing.assert_allclose(coder.decode(codes), decoded, atol=1e-4)


@pytest.mark.parametrize(("n_hidden", "n_visible"), [(3, 10), (17, 70)])
def test_the_boltzmann_machine_is_contrastive_divergence(n_hidden, n_visible):
    draw = numba.njit(lambda key, step, index: random.uniform(random.subkey(key, step), index))
    rng = np.random.default_rng(1)
    W, examples = rng.normal(0, 0.1, (n_hidden, n_visible)), rng.random((6, n_visible)) < 0.3
    trained, order = W.astype(np.float32), rng.integers(6, size=12)
    found = boltzmann.train_machine(trained, examples, order, 7)
    velocity, biases, bias_velocity = 0, np.zeros(2), 0
    for step, seen in enumerate(examples[order] * 1.0):
        awake = special.expit(W @ seen + biases[1])
        firing = [draw(7, step, ~k) for k in range(n_hidden)] < awake
        dreamt = special.expit(firing @ W + biases[0])
        sampled = [draw(7, step, j) for j in range(n_visible)] < dreamt
        asleep = special.expit(W @ sampled + biases[1])
        velocity = 0.9 * velocity + 0.1 * (np.outer(awake, seen) - np.outer(asleep, dreamt))
        surplus = np.array([(seen - sampled).sum(), (awake - asleep).sum()])
        bias_velocity = 0.9 * bias_velocity + 0.1 * surplus
        W, biases = W + velocity, biases + bias_velocity
    np.testing.assert_allclose(trained, W, atol=1e-3)
    np.testing.assert_allclose(found, biases, atol=1e-3)


@given(seeds, st.integers(1, 20))
def test_group_means(seed, count):
    rng = np.random.default_rng(seed)
    X, groups = rng.random((count, 30)), rng.permutation(np.arange(30) % 7)
    expected = np.column_stack([X[:, groups == group].mean(axis=1) for group in range(7)])
    np.testing.assert_allclose(rows.group_means(X, groups, np.bincount(groups)), expected)


@given(seeds)
def test_rank_ranges(seed):
    rng = np.random.default_rng(seed)
    values, chosen = rng.integers(5, size=(6, 20)).astype(float), rng.integers(4, size=6)
    edges = np.sort([0, *rng.integers(21, size=3), 20])
    rank = values.argsort(kind="stable").argsort()
    expected = (edges[chosen, None] <= rank) & (rank < edges[chosen + 1, None])
    assert np.array_equal(ranks.rank_ranges(values, edges, chosen), expected)


def test_agseas_jacobian_matches_finite_differences():
    rng = Stream.derive(1, "network")
    inputs = rng.random((6, 4))
    network = Network(inputs, rng.random(6), rng)
    weights = network._weights

    def outputs(step):
        return network._forward(weights + step, inputs)[0]

    slopes = [(outputs(step) - outputs(-step)) / 2e-6 for step in 1e-6 * np.eye(weights.size)]
    np.testing.assert_allclose(network._jacobian(weights, inputs).T, slopes, atol=1e-7)


@pytest.mark.parametrize("seed", range(5))
def test_spea2s_fitness_follows_its_definition(seed):
    F = np.random.default_rng(seed).random((40, 3))
    beats = (F[:, None] <= F).all(axis=2) & (F[:, None] < F).any(axis=2)
    sixth = np.sort(np.linalg.norm(F[:, None] - F, axis=2))[:, 6]
    expected = beats.sum(axis=1) @ beats + 1 / (sixth + 2)
    np.testing.assert_allclose(strength.fitness(F, np.zeros(40), 40), expected)
