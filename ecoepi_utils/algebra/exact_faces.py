"""A rational model on one face of the orthant, as polynomials."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import sympy as sp

from ecoepi_utils.algebra.polynomials import Poly, Ratio, fraction, keeps_sign, ratio, ring
from ecoepi_utils.errors import ComputationError
from ecoepi_utils.models.faces import restrict
from ecoepi_utils.models.limits import substitute
from ecoepi_utils.models.model import Model, is_rational

MAX_VARIABLES = 12


def all_faces(model: Model) -> Iterator[tuple[int, ...]]:
    """Yield each face as the numbers of the variables present on it, the origin first."""
    size = len(model.variables)
    if size > MAX_VARIABLES:
        raise ComputationError(f"equilibria are sought face by face, for at most {MAX_VARIABLES} variables.")
    return (present for count in range(size + 1) for present in combinations(range(size), count))


class System:
    """A model's equations as ratios of polynomials.

    The unknowns are the variables, then the varied parameter less `shift` (so that it is positive), then a
    spare.
    """

    def __init__(self, model: Model, varied: sp.Symbol | None = None, shift: sp.Rational = sp.S.Zero) -> None:
        self.model, self.varied, self.shift = model, varied, shift
        self.size = len(model.variables)
        self.ring = ring(self.size + 2)
        self.one = self.ring.constant(1)
        values = {
            p: value for p, value in zip(model.parameters, model.values.values(), strict=True) if p != varied
        }
        self.symbols = {symbol: self.one * fraction(value) for symbol, value in values.items()}
        self.symbols |= dict(zip(model.variables, self.ring.gens(), strict=False))
        if varied is not None:
            self.symbols[varied] = self.ring.gen(self.size) + fraction(shift)
        # Positive values stay symbols here, so that SymPy's limits on singular faces are found once per
        # model.
        others = {p: value for p, value in values.items() if value <= 0}
        self.equations = tuple(substitute(f, others if is_rational(f) else values) for f in model.equations)
        self.is_rational = all(map(is_rational, self.equations))

    def ratio(self, expression: sp.Expr) -> Ratio:
        """Return a rational expression in the model's symbols as polynomials."""
        return ratio(expression, self.symbols, self.one)

    @cached_property
    def field(self) -> list[Ratio]:
        """The right-hand sides."""
        return [self.ratio(equation) for equation in self.equations]

    def face(self, present: tuple[int, ...]) -> "Face | None":
        """Return the model on a face, or None if it is plain that no equilibrium lies there."""
        zeros = {i: 0 for i in range(self.size) if i not in present}
        field = []
        for equation, (top, bottom) in zip(self.equations, self.field, strict=True):
            if not (restricted := bottom.subs(zeros)).is_zero():
                field.append((top.subs(zeros), restricted))
            elif (limit := restrict(equation, (self.model.variables[i] for i in zeros))) is not None:
                field.append(self.ratio(limit))
            else:
                return None
            if keeps_sign(field[-1][0]):
                return None
        return Face(self, present, [top for top, _ in field], [bottom for _, bottom in field])


@dataclass(frozen=True)
class Face:
    """The numerators, which vanish at an equilibrium of the face, and the denominators, which must not."""

    system: System
    present: tuple[int, ...]
    equations: list[Poly]
    denominators: list[Poly]

    @cached_property
    def jacobian(self) -> list[tuple[list[Poly], Poly]] | None:
        """Each row's numerators and its denominator, valid at equilibria only; None if there is no Jacobian.

        The row ends with the derivative by the varied parameter.
        """
        rows = [self._row(i) for i in range(self.system.size)]
        return None if None in rows else [row for row in rows if row is not None]

    def _row(self, i: int) -> tuple[list[Poly], Poly] | None:
        system = self.system
        zeros = {j: 0 for j in range(system.size) if j not in self.present}
        top, bottom = system.field[i]
        if not bottom.subs(zeros).is_zero():
            # At an equilibrium, a factor that does not vanish need not be differentiated.
            kept = system.one if top.is_zero() else top.term_content().subs(dict.fromkeys(zeros, 1))
            row = [(kept * (top / kept).derivative(j)).subs(zeros) for j in range(system.size + 1)]
            return row, bottom.subs(zeros)
        entries = []
        for symbol in (*system.model.variables, system.varied or sp.Dummy()):
            limit = restrict(system.equations[i].diff(symbol), (system.model.variables[j] for j in zeros))
            if limit is None:
                return None
            entries.append(system.ratio(limit))
        common = system.one
        for _, denominator in entries:
            common *= denominator / denominator.gcd(common)
        return [numerator * (common / denominator) for numerator, denominator in entries], common
