"""Panels, and the figure that letters them, shows them with a caption and saves them."""

import io
import json
import logging
import math
import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib.style
from IPython import get_ipython
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ecoepi_utils.display.style import STYLE
from ecoepi_utils.errors import InputError

_DPI = 140
_SCREEN_DPI = 92

# A letter that the fonts lack shows as a box, which is report enough.
logging.getLogger("matplotlib.mathtext").addFilter(lambda record: "have a glyph" not in record.getMessage())


@dataclass(frozen=True, repr=False)
class Panel:
    """One plot, drawn when a figure needs it. As the last line of a cell it shows itself."""

    draw: Callable[[Any], object]
    three_d: bool = False
    title: str = ""
    height: float = 3.3

    def then(self, more: Callable[[Any], object]) -> "Panel":
        """Return this panel with more drawn on its matplotlib axes. What has a label joins the legend."""
        return replace(self, draw=lambda ax: (self.draw(ax), more(ax)))

    def set(self, **properties: Any) -> "Panel":
        """Return this panel with properties of its axes changed, such as `xlim` or `ylabel`."""
        titled = replace(self, title=properties.pop("title", self.title))
        return titled.then(lambda ax: ax.set(**properties))

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return picture([self])

    def __repr__(self) -> str:
        return "<Panel>"


def panel(draw: Callable[[Any], object], *, three_d: bool = False, title: str = "") -> Panel:
    """Return a panel that `draw(ax)` fills, in the common style."""
    return Panel(draw, three_d, title, 3.9 if three_d else 3.3)


def figure(
    name: str,
    caption: str,
    *panels: Panel,
    columns: int | None = None,
    size: tuple[float, float] | None = None,
) -> None:
    """Show lettered panels with one legend and a Markdown caption. `size` is that of a panel, in inches.

    If ECOEPI_OUT names a folder, NAME.png and NAME.pdf are written there and the caption is added to
    its captions.json. A name such as `fig03` is captioned "Figure 3".
    """
    if not re.fullmatch(r"\w[\w-]*", name):
        raise InputError(f"a figure's name is that of its file, so {name!r} must be letters, digits, _ or -")
    numbered = re.fullmatch(r"fig(\d+)", name)
    heading = f"Figure {int(numbered[1])}" if numbered else ""
    caption = " ".join(caption.split())
    with house_style():
        drawing = compose(panels, columns, size)
        png = _png(drawing)
        if folder := os.environ.get("ECOEPI_OUT"):
            _save(Path(folder), drawing, png, {"name": name, "label": heading, "caption": caption})
    data, metadata = _bundle(drawing, png, name)
    show(data, metadata)
    show({"text/markdown": f"**{heading or 'Figure'}.** {caption}", "text/plain": "<Caption>"}, {})


def show(data: dict[str, Any], metadata: dict[str, Any]) -> None:
    """Add an output to the running notebook. A script has nowhere to show one."""
    if get_ipython() is not None:
        display(data, metadata=metadata, raw=True)


def picture(panels: Sequence[Panel]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the panels as the data and metadata of a notebook's output, and save nothing."""
    with house_style():
        drawing = compose(panels)
        return _bundle(drawing, _png(drawing), "")


@contextmanager
def house_style() -> Iterator[None]:
    """Draw in the common style, whatever the user's own matplotlib settings are."""
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def compose(
    panels: Sequence[Panel], columns: int | None = None, size: tuple[float, float] | None = None
) -> Figure:
    """Lay the panels out in a grid, with the legend beneath, where it can cover nothing."""
    if not panels or not all(isinstance(item, Panel) for item in panels):
        raise InputError("a figure takes its name, its caption and then one or more panels")
    columns = min(columns or (len(panels) if len(panels) < 4 else 2 if len(panels) == 4 else 3), len(panels))
    rows = [panels[first : first + columns] for first in range(0, len(panels), columns)]
    width = size[0] if size else {1: 6.8, 2: 4.7}.get(columns, 10.2 / columns)
    shrink = {1: 1.15 if len(rows) == 1 else 0.8, 2: 1.0}.get(columns, 0.86)
    heights = [size[1] if size else shrink * max(item.height for item in row) for row in rows]
    drawing = Figure((width * columns, sum(heights)), dpi=_DPI, layout="constrained")
    FigureCanvasAgg(drawing)
    drawing.get_layout_engine().set(w_pad=0.06, h_pad=0.06)  # type: ignore[call-arg, union-attr]
    grid = drawing.add_gridspec(len(rows), columns, height_ratios=heights, wspace=0.05, hspace=0.05)
    frames = []
    for index, item in enumerate(panels):
        frame = ax = drawing.add_subplot(grid[divmod(index, columns)])
        if item.three_d:
            # The layout engine misjudges the labels of 3-D axes, so it places an empty frame instead.
            frame.set_axis_off()
            ax = drawing.add_axes((0, 0, 1, 1), projection="3d", computed_zorder=False)
            ax.set_in_layout(False)
            ax.patch.set_visible(False)
            frames.append((frame, ax))
        item.draw(ax)
        letter = rf"$\mathbf{{({ascii_lowercase[index % 26]})}}$  " if len(panels) > 1 else ""
        if letter or item.title:
            frame.set_title(letter + (item.title or ax.get_title("left")))
    _add_legend(drawing)
    # Fixing the layout here spares each file a drawing pass of its own.
    drawing.get_layout_engine().execute(drawing)  # type: ignore[union-attr]
    drawing.set_layout_engine(None)
    for frame, ax in frames:
        _fit_3d(frame, ax)
    return drawing


def _add_legend(drawing: Figure) -> None:
    entries: dict[tuple[str, str], Any] = {}
    for ax in drawing.axes:
        if ax.get_legend() is None:
            for handle, text in zip(*ax.get_legend_handles_labels(), strict=True):
                look = [getattr(handle, f"get_{key}", str)() for key in ("color", "linestyle")]
                entries.setdefault((text, "" if text == "start" else str(look)), handle)
    if not entries:
        return
    rows = 1
    while True:
        columns = math.ceil(len(entries) / rows)
        legend = drawing.legend(
            entries.values(), [text for text, _ in entries], loc="outside lower center", ncols=columns
        )
        box = legend.get_window_extent()
        if columns == 1 or box.width < 0.97 * drawing.bbox.width:
            break
        legend.remove()
        rows += 1
    drawing.set_figheight(drawing.get_figheight() + box.height / drawing.dpi)


def _fit_3d(frame: Any, ax: Any) -> None:
    """Scale and move 3-D axes until they fill their frame, labels and all."""
    drawing = frame.figure
    renderer = drawing.canvas.get_renderer()
    room = frame.bbox.frozen()
    # A flat neighbour keeps a margin for its tick labels, which a 3-D panel can use too.
    beside = [other for other in drawing.axes if other.axison and other.name != "3d"]
    below = [o.get_tightbbox(renderer).y0 for o in beside if abs(o.bbox.y0 - room.y0) < 1]
    left = [o.get_tightbbox(renderer).x0 for o in beside if abs(o.bbox.x0 - room.x0) < 1]
    room = room.from_extents(min([room.x0, *left]), min([room.y0, *below]), room.x1, room.y1)
    side = 0.85 * min(room.width, room.height)
    x, y = (room.x0 + room.x1) / 2, (room.y0 + room.y1) / 2

    def put() -> None:
        square = room.from_bounds(x - side / 2, y - side / 2, side, side)
        ax.set_position(square.transformed(drawing.transFigure.inverted()))

    # Only drawing places the labels, and it is quicker with the curves hidden.
    for line in ax.lines:
        line.set_visible(False)
    for _ in range(2):
        put()
        axes = (ax.xaxis, ax.yaxis, ax.zaxis)
        ax.draw(renderer)
        parts = [
            box for axis in axes for box in (axis.get_tightbbox(renderer), axis.pane.get_window_extent())
        ]
        used = room.union(parts)
        scale = 0.97 * min(room.width / used.width, room.height / used.height)
        x = (room.x0 + room.x1) / 2 - scale * ((used.x0 + used.x1) / 2 - x)
        y = (room.y0 + room.y1) / 2 - scale * ((used.y0 + used.y1) / 2 - y)
        side *= scale
    put()
    for line in ax.lines:
        line.set_visible(True)


def _png(drawing: Figure) -> bytes:
    drawing.canvas.draw()
    pixels = drawing.canvas.buffer_rgba()  # type: ignore[attr-defined]
    image = Image.frombuffer("RGBA", (pixels.shape[1], pixels.shape[0]), pixels).convert("RGB")
    # A palette makes the file a third of the size. It blurs white, which is put back.
    indexed = image.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    palette = indexed.getpalette() or []
    white = 3 * indexed.tobytes()[0]
    palette[white : white + 3] = [255, 255, 255]
    indexed.putpalette(palette)
    stream = io.BytesIO()
    indexed.save(stream, "png", dpi=(_DPI, _DPI))
    return stream.getvalue()


def _bundle(drawing: Figure, png: bytes, name: str) -> tuple[dict[str, Any], dict[str, Any]]:
    data = {"image/png": png, "text/plain": f"<Figure {name}>" if name else "<Figure>"}
    return data, {"image/png": {"width": round(drawing.get_figwidth() * _SCREEN_DPI)}}


def _save(folder: Path, drawing: Figure, png: bytes, entry: dict[str, str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{entry['name']}.png").write_bytes(png)
    anonymous = {"CreationDate": None, "Creator": None, "Producer": None}
    drawing.savefig(folder / f"{entry['name']}.pdf", metadata=anonymous, dpi=200)
    index = folder / "captions.json"
    earlier = json.loads(index.read_text(encoding="utf-8")) if index.exists() else []
    entries = {item["name"]: item for item in [*earlier, entry]}
    text = json.dumps(list(entries.values()), indent=1, ensure_ascii=False)
    index.write_text(text + "\n", encoding="utf-8", newline="\n")
