"""Reconstructing a sparse signal from few observations."""

import math
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from distmoea.core import limits
from distmoea.core.errors import InputError
from distmoea.core.parameters import setting
from distmoea.core.sparse import Rows, SparseRows, product
from distmoea.core.stream import Stream
from distmoea.kernels import masks, random
from distmoea.kernels.arrays import Floats
from distmoea.problems.builtin import Application


class SparseSR(Application):
    """Signal reconstruction: the share of non-zeros against the relative residual.

    PlatEMO's residual, the default, sees only which variables are non-zero, so even the true signal
    does not reach 0. Results with the two residuals must not be compared.
    """

    class Parameters(Application.Parameters):
        residual: Literal["support-only", "true-values"] = setting(
            "support-only", "PlatEMO's |A z - b| with z = (x != 0), or |A x - b|"
        )
        observations: int | None = setting(None, "rows of A; 480 for 1,024 variables", ge=1)
        nonzeros: int | None = setting(None, "of the true signal; 260 for 1,024 variables", ge=2)
        noise: float = setting(0.0, "standard deviation of the observations' noise", ge=0)
        instance_seed: int = setting(1, "draws A and the signal", ge=0)
        dataset: str | None = setting(None, "an .npz file with A, b and x_true, to use instead")

    params: Parameters
    name = "sparse-sr"
    _objective_names = ("non-zero ratio", "residual")
    _takes_sparse_rows = True

    def _build(self) -> None:
        A, self._observed, signal = self._load() if self.params.dataset else self._draw()
        self._columns = np.ascontiguousarray(A.T)
        mean, spread = signal[signal != 0].mean(), 3 * signal[signal != 0].std(ddof=1)
        self._set_bounds(signal.size, math.floor(mean - spread), math.ceil(mean + spread))
        self._n_products = A.size

    def objectives(self, X: Rows) -> Floats:
        seen = _support(X) if self.params.residual == "support-only" else X
        misfit = product(seen, self._columns) - self._observed
        residual = np.sqrt(np.square(misfit).sum(axis=1) / np.square(self._observed).sum())
        return np.column_stack([self._density(X), residual])

    def sample(self, count: int, rng: Stream) -> Floats:
        """Unit vectors with any number of non-zeros."""
        counts = rng.integers(1, self.n_var + 1, count)
        X = random.normal_rows(count, self.n_var, rng.key())
        X *= masks.masks_with_counts(counts, self.n_var, rng.key())
        return X / np.linalg.norm(X, axis=1, keepdims=True)

    def _draw(self) -> tuple[Floats, Floats, Floats]:
        params, n_var = self.params, self.params.n_var or 1024
        n_rows = params.observations or max(round(n_var * 480 / 1024), 1)
        n_nonzero = params.nonzeros or max(round(n_var * 260 / 1024), 2)
        if max(n_rows, n_nonzero) > n_var:
            raise InputError(f"sparse-sr: observations and nonzeros may be at most n_var ({n_var})")
        if n_rows * n_var > limits.DATA_CELLS:
            raise InputError(
                f"sparse-sr: A would take {n_rows * n_var * 8 / 2**30:.1f} GB, and the limit is "
                f"{limits.DATA_CELLS:,} cells; lower observations or n_var"
            )
        rng = np.random.default_rng(params.instance_seed)
        signal = np.zeros(n_var)
        signal[rng.permutation(n_var)[:n_nonzero]] = 2 * rng.standard_normal(n_nonzero)
        # Rounded, because LAPACK's last bits depend on its number of threads.
        A = np.linalg.qr(rng.standard_normal((n_var, n_rows)))[0].T.astype(np.float32).astype(float)
        return A, (A * signal).sum(axis=1) + params.noise * rng.standard_normal(n_rows), signal

    def _load(self) -> tuple[Floats, Floats, Floats]:
        path = Path(str(self.params.dataset)).expanduser()
        try:
            with np.load(path) as stored:
                A, b, signal = (stored[name].astype(float) for name in ("A", "b", "x_true"))
            if A.shape != (b.size, signal.size) or np.count_nonzero(signal) < 2 or not b.any():
                raise ValueError("the shapes or values do not fit")
        except (OSError, KeyError, TypeError, ValueError, zipfile.BadZipFile) as error:
            raise InputError(
                f"{path}: {error}; give an .npz file with A (m, n), b (m) and x_true (n)"
            ) from None
        self._set_content(A, b, signal)
        return A, b.ravel(), signal.ravel()


def _support(X: Rows) -> Rows:
    if isinstance(X, SparseRows):
        return replace(X, values=np.ones(X.values.size))
    return (X != 0).astype(float)
