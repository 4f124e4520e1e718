"""The one look of every figure: fonts, colours, labels and logarithmic axes."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from cycler import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ecoepi_utils.errors import InputError
from ecoepi_utils.models.model import Model
from ecoepi_utils.models.notation import name_tex

# Okabe and Ito's colours, with three of Tol's: all stay apart under the common colour deficiencies.
BLUE, VERMILION, GREEN = "#0072B2", "#D55E00", "#009E73"
ORANGE, SKY, PINK = "#E69F00", "#56B4E9", "#CC79A7"
INDIGO, OLIVE, WINE = "#44338C", "#999933", "#882255"
INK, GREY = "#22252A", "#8A8F98"

PALETTE = (BLUE, VERMILION, GREEN, PINK, ORANGE, SKY, INDIGO, OLIVE, WINE, GREY)
# Colours for runs avoid those of the roles, since one legend serves portrait and time series.
RUN_COLOURS = (INDIGO, ORANGE, SKY, PINK, OLIVE, WINE, GREY)
_SPARE = (GREEN, VERMILION, SKY, PINK, OLIVE, BLUE, ORANGE, WINE, INDIGO, GREY)
_ROLE_COLOURS = {"healthy": (BLUE, SKY), "infected": (VERMILION, ORANGE), "other": (GREEN, OLIVE)}

STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 11.5,
    "mathtext.fontset": "stix",
    "text.color": INK,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.edgecolor": "#555A62",
    "axes.labelcolor": INK,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 12,
    "axes.titlelocation": "left",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "grid.color": "#E8EAED",
    "grid.linewidth": 0.6,
    "xtick.color": "#555A62",
    "ytick.color": "#555A62",
    "xtick.labelsize": 10,
    "ytick.labelsize": 10,
    "lines.linewidth": 1.5,
    "legend.frameon": False,
    "legend.fontsize": 10.5,
    "legend.columnspacing": 1.5,
    "legend.handletextpad": 0.5,
    "legend.handlelength": 1.9,
    "agg.path.chunksize": 20000,
}

Names = str | Sequence[str]
Placement = Callable[[np.ndarray], np.ndarray]

# matplotlib's own logarithmic axis overflows, in its margins and ticks, some way short of 1e±308.
_DEEPEST_LOG_AXIS = 240


def colours(model: Model) -> dict[str, str]:
    """Return each variable's colour: blue for the healthy, vermilion for the infected, green for others."""
    chosen: dict[str, str] = {}
    for name in model.names:
        free = [c for c in _ROLE_COLOURS.get(model.roles.get(name, ""), ()) if c not in chosen.values()]
        if free:
            chosen[name] = free[0]
    spare = [colour for colour in PALETTE if colour not in chosen.values()]
    for index, name in enumerate(name for name in model.names if name not in chosen):
        chosen[name] = spare[index % len(spare)]
    return {name: chosen[name] for name in model.names}


def literal(text: str) -> str:
    """Return text that matplotlib shows as it is, without reading maths into it."""
    line = " ".join(text.split()).replace("$", r"\$")
    # A legend skips a label that starts with an underscore.
    return " " + line if line.startswith("_") else line


def symbol(name: str) -> str:
    """Return a name as maths."""
    return f"${name_tex(name)}$"


def label(model: Model, name: str, longest: int = 44) -> str:
    """Return the label of an axis: the meaning, cut short past `longest` characters, and the symbol."""
    meaning = " ".join(model.meanings.get(name, "").split())
    if len(meaning) > longest:
        meaning = meaning[:longest].rsplit(" ", 1)[0].rstrip(",;:") + "…"
    return f"{literal(meaning)}, {symbol(name)}" if meaning else symbol(name)


def pick(names: Names | None, known: Sequence[str]) -> list[str]:
    """Return the names given as "x y" or as a list, or all the known ones for None."""
    if names is None:
        return list(known)
    chosen = names.replace(",", " ").split() if isinstance(names, str) else [str(name) for name in names]
    for name in chosen:
        if name not in known:
            raise InputError(f"cannot plot {name!r}: choose from {', '.join(known)}")
    return chosen


def logarithmic(log: bool | Names, shown: Sequence[str]) -> list[bool]:
    """Return, for each shown name, whether `log` (True, False or some names) asks for a logarithmic axis."""
    if isinstance(log, bool):
        return [log] * len(shown)
    chosen = pick(log, shown)
    return [name in chosen for name in shown]


def several(items: Any) -> list[Any]:
    """Return a list, given None, one result or many."""
    if items is None:
        return []
    many = isinstance(items, Iterable) and not hasattr(items, "t") and not hasattr(items, "cycles")
    return [item for item in items if item is not None] if many else [items]


def log_axis(ax: Any, which: str, exponents: Iterable[np.ndarray]) -> Placement:
    """Make an axis logarithmic, and return the function that places log10 values on it.

    In three dimensions, and for values too small for a float, the coordinate is the exponent itself.
    """
    finite = np.concatenate([[0.0], *(np.abs(values[np.isfinite(values)]) for values in exponents)])
    axis = getattr(ax, f"{which}axis")
    if ax.name != "3d" and finite.max() < _DEEPEST_LOG_AXIS:
        log_scale(ax, which)
        return lambda values: np.where(np.isfinite(values), 10.0**values, np.nan)
    axis.set_major_locator(MaxNLocator(4 if ax.name == "3d" else 6, integer=True, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(_power_of_ten))
    axis.set_minor_formatter(NullFormatter())
    return lambda values: np.where(np.isfinite(values), values, np.nan)


def log_scale(ax: Any, which: str) -> None:
    """Give flat axes matplotlib's logarithmic scale, with labels that do not crowd."""
    ax.set(**{f"{which}scale": "log"})
    axis = getattr(ax, f"{which}axis")
    axis.set_major_locator(_RoundLogs())
    axis.set_minor_formatter(NullFormatter())

    def text(value: float, position: int) -> str:
        low, high = axis.get_view_interval()
        if (low > 1e-4 and high < 1e5) or value <= 0:
            return f"{value:g}"
        if high < 1000 * low:
            mantissa, exponent = f"{value:e}".split("e")
            return rf"${float(mantissa):g}{{\times}}10^{{{int(exponent)}}}$"
        return _power_of_ten(np.log10(value), position)

    axis.set_major_formatter(FuncFormatter(text))


class _RoundLogs(LogLocator):
    """Ticks at 1, 2 and 5 over few decades, and over many at round exponents: 0, -50, -100."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        low, high = np.log10([max(vmin, 1e-300), vmax])
        if high - low < 0.8:
            return np.array([tick for tick in MaxNLocator(5).tick_values(vmin, vmax) if tick > 0])
        if high - low < 3:
            multiples = [1, 2, 5] if high - low < 2 else [1, 3]
            return np.outer(10.0 ** np.arange(np.floor(low), high), multiples).ravel()
        exponents = MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]).tick_values(low, high)
        return 10.0 ** np.clip(exponents, -300, 300)


def _power_of_ten(exponent: float, _position: int) -> str:
    if abs(exponent - round(exponent)) < 1e-9:
        return f"$10^{{{round(exponent)}}}$"
    return f"{10**exponent:.3g}" if abs(exponent) < 4 else f"$10^{{{exponent:.6g}}}$"


def category_colour(ax: Any, category: object, preferred: str | None = None) -> str:
    """Return a colour that stands for this category, and no other, in all panels of the figure."""
    taken: dict[object, str] = vars(ax.figure).setdefault("ecoepi_colours", {})
    if category not in taken:
        free = [c for c in (preferred, *_SPARE) if c and c not in taken.values()]
        taken[category] = free[0] if free else _SPARE[len(taken) % len(_SPARE)]
    return taken[category]


def community(model: Model, face: Iterable[str]) -> tuple[str, ...]:
    """Return a face by its roles if they tell the variables apart, so that models can share a colour."""
    distinct = len(set(model.roles.values())) == len(model.names)
    return tuple(sorted(model.roles[name] if distinct else name for name in set(face)))


def face_colour(model: Model, face: Iterable[str]) -> str | None:
    """Return the colour for a community, the same in every model whose variables have roles."""
    present = set(face)
    if present == set(model.names):
        return INDIGO
    roles = "+".join(sorted({model.roles.get(name, "unknown") for name in present}))
    return {
        "": GREY,
        "healthy": SKY,
        "other": OLIVE,
        "healthy+infected": VERMILION,
        "healthy+other": GREEN,
        "infected+other": PINK,
    }.get(roles)


def face_label(model: Model, face: Iterable[str]) -> str:
    """Return the words for which populations are present."""
    present = [name for name in model.names if name in set(face)]
    if len(present) == len(model.names):
        return "all present"
    return "only " + ", ".join(map(symbol, present)) if present else "none present"
