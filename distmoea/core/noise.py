"""The random numbers that users' own code draws."""

import hashlib
import importlib
import pickle
import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

_helperlib: Any = importlib.import_module("numba._helperlib")

# What a problem may hold. A numpy `Generator` has all its state in its bit generator.
GENERATORS = (np.random.BitGenerator, np.random.RandomState, random.Random)


@contextmanager
def fixed_seeds(key: str = "") -> Iterator[None]:
    """Make the global generators, and numpy's unseeded new ones, depend on `key` alone.

    The caller's own random state is as before afterwards.
    """
    seeding: Any = np.random.bit_generator
    entropy, before = seeding.randbits, global_state()
    source = random.Random(key)
    seeding.randbits = source.getrandbits
    np.random.seed(source.getrandbits(32))
    random.seed(source.getrandbits(64))
    try:
        yield
    finally:
        seeding.randbits = entropy
        set_global_state(before)


def global_state() -> bytes:
    return pickle.dumps((np.random.get_state(), random.getstate()))


def set_global_state(state: bytes) -> None:
    numpys, pythons = pickle.loads(state)
    np.random.set_state(numpys)
    random.setstate(pythons)


class Noise:
    """The generators that an objective can draw from: those that it holds, and the global ones.

    They are seeded anew for each batch. So no state passes from run to run, none has to be
    checkpointed, and it does not matter which actor evaluates the batch.
    """

    def __init__(self, held: Sequence[Any] = ()) -> None:
        self._held = [one for one in held if not isinstance(one, random.SystemRandom)]
        # The user's own seed still tells two problems apart. An unseeded `random.Random` cannot
        # be told from a seeded one, so its state must not count.
        self._salts = [
            b"" if isinstance(one, random.Random) else _hash(pickle.dumps(_state(one)))
            for one in self._held
        ]

    def seed(self, key: object) -> None:
        """Seed every generator from the text of `key`."""
        text = repr(key).encode()
        words = np.frombuffer(_hash(text), np.uint32).tolist()
        np.random.seed(words[:3])
        random.seed(words[3] << 32 | words[4])
        for state, word in zip(_numba_states(), words[5:], strict=False):
            _helperlib.rnd_seed(state, word)
        for index, (generator, salt) in enumerate(zip(self._held, self._salts, strict=True)):
            _seed(generator, int.from_bytes(_hash(b"%d/%b/%b" % (index, text, salt))))

    def state(self) -> bytes:
        """Differs from an earlier one if a number has been drawn since."""
        compiled = [_helperlib.rnd_get_state(state) for state in _numba_states()]
        return global_state() + pickle.dumps([compiled, *map(_state, self._held)])


def _hash(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def _numba_states() -> tuple[int, int]:
    """Compiled functions have a `numpy.random` and a `random` of their own."""
    return _helperlib.rnd_get_np_state_ptr(), _helperlib.rnd_get_py_state_ptr()


def _state(generator: Any) -> Any:
    if isinstance(generator, np.random.RandomState):
        return generator.get_state(legacy=False)
    return generator.getstate() if isinstance(generator, random.Random) else generator.state


def _seed(generator: Any, seed: int) -> None:
    if isinstance(generator, random.Random):
        generator.seed(seed)
    elif isinstance(generator, np.random.BitGenerator):
        generator.state = type(generator)(seed).state
    else:  # its bit generator is held too; only the spare normal number is its own
        generator.set_state(generator.get_state(legacy=False) | {"has_gauss": 0, "gauss": 0.0})
