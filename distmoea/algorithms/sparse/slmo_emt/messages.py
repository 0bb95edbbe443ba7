"""What the three tasks tell each other."""

from dataclasses import dataclass

from distmoea.kernels.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class MaskBrief:
    """What the mask task is built from: front 1's sparsity (equation 3) and one member's values."""

    sparsity: Floats
    values: Floats


@dataclass(frozen=True)
class RealBrief:
    """What the real task is built from: front 1's sparsity and range, and one member's mask."""

    sparsity: Floats
    mask: Bools
    least: Floats
    greatest: Floats


@dataclass(frozen=True)
class MaskKnowledge:
    """The mask task's fixed values, the bits that it searches, and the masks of its front 1."""

    values: Floats
    scope: Bools
    donors: Bools


@dataclass(frozen=True)
class RealKnowledge:
    """The real task's fixed mask, and the values of its front 1 in `columns`."""

    mask: Bools
    columns: Ints
    donors: Floats


Knowledge = MaskKnowledge | RealKnowledge
