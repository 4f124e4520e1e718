"""Sort the verdicts of a map into named classes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ecoepi_utils.numerics.verdicts import REASONS, Reason

KINDS = ("equilibrium", "cycle", "unbounded", "undecided", "undecided: the integration failed")
EQUILIBRIUM, CYCLE, UNBOUNDED = range(3)
_KIND_OF = np.array(
    [len(KINDS) - 1 if reason is Reason.FAILED else KINDS.index(reason.kind) for reason in REASONS]
)

# More attractors than this, of one kind on one face, count as one family.
MOST = 8


@dataclass(frozen=True)
class _Entry:
    kind: int
    face: tuple[int, ...]
    example: np.void | None


class Legend:
    """Numbers the classes as they turn up, and at the end orders and names them."""

    def __init__(self, names: Sequence[str], by_attractor: bool) -> None:
        self.names, self.by_attractor = names, by_attractor
        self.entries: list[_Entry] = []

    def enter(self, verdicts: np.ndarray) -> np.ndarray:
        """Return a provisional label for each verdict."""
        kinds = _KIND_OF[verdicts["reason"]]
        present = (verdicts["log10"] != -np.inf) & (kinds < UNBOUNDED)[:, None]
        labels = np.full(len(verdicts), -1)
        while (labels < 0).any():
            first = int(np.argmax(labels < 0))
            kind, face = int(kinds[first]), tuple(np.flatnonzero(present[first]).tolist())
            alike = (labels < 0) & (kinds == kind) & (present == present[first]).all(axis=1)
            label = self._label(kind, face, verdicts[first])
            if (example := self.entries[label].example) is not None:
                alike &= _same(kind, verdicts, example)
            labels[alike] = labels[first] = label
        return labels

    def _label(self, kind: int, face: tuple[int, ...], verdict: np.void) -> int:
        kin = self._kin(kind, face)
        for label in kin:
            if (example := self.entries[label].example) is None or _same(kind, verdict, example):
                return label
        distinct = self.by_attractor and kind < UNBOUNDED and len(kin) < MOST
        self.entries.append(_Entry(kind, face, verdict.copy() if distinct else None))
        return len(self.entries) - 1

    def _kin(self, kind: int, face: tuple[int, ...]) -> list[int]:
        return [i for i, entry in enumerate(self.entries) if (entry.kind, entry.face) == (kind, face)]

    def close(self) -> tuple[np.ndarray, tuple[str, ...]]:
        """Return the final label for each provisional one, and the names."""
        names = [self._name(label) for label in range(len(self.entries))]
        order = sorted(zip(((e.kind, len(e.face), e.face) for e in self.entries), names, strict=True))
        legend = tuple(dict.fromkeys(name for _, name in order))
        return np.array([legend.index(name) for name in names]), legend

    def _name(self, label: int) -> str:
        entry = self.entries[label]
        if entry.kind >= UNBOUNDED:
            return KINDS[entry.kind]
        name = f"{KINDS[entry.kind]}: {', '.join(self.names[i] for i in entry.face) or 'extinction'}"
        kin = self._kin(entry.kind, entry.face)
        if len(kin) == 1:
            return name
        if len(kin) > MOST:
            return f"{name} (one of many)"
        for digits in (3, 5, 7):
            details = [_detail(self.entries[other], digits) for other in kin]
            if len(set(details)) == len(kin):
                return f"{name} ({details[kin.index(label)]})"
        return f"{name} (number {kin.index(label) + 1})"


def _same(kind: int, verdicts: np.ndarray | np.void, example: np.void) -> np.ndarray:
    if kind == EQUILIBRIUM:
        return np.isclose(verdicts["state"], example["state"], rtol=1e-5, atol=0).all(axis=-1)
    slack = 0.03 * example["extent"] + 1e-6
    centred = (np.abs(verdicts["mean"] - example["mean"]) <= slack).all(axis=-1)
    return centred & np.isclose(verdicts["period"], example["period"], rtol=0.01)


def _detail(entry: _Entry, digits: int) -> str:
    assert entry.example is not None
    if entry.kind == CYCLE:
        return f"period {entry.example['period']:.3g}"
    return "at " + ", ".join(f"{entry.example['state'][i]:.{digits}g}" for i in entry.face)
