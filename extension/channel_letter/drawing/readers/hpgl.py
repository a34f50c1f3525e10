"""A plotter's or a vinyl cutter's file as Artwork, through ezdxf's virtual plotter."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from ezdxf.addons.hpgl2.backend import Backend
from ezdxf.addons.hpgl2.interpreter import Interpreter
from ezdxf.addons.hpgl2.plotter import Plotter
from ezdxf.addons.hpgl2.tokenizer import Command
from ezdxf.math import Vec2
from ezdxf.path import Command as Step

from ...base.errors import Refusal
from ...base.language import _
from ...geometry.curves.drawn import Pencil, scaling
from ...geometry.regions.offset import Pen
from .. import limits
from ..artwork import BLACK, Artwork, Name, Shape, Stroke
from ..findings import Findings, plain
from ..model import UNITS_MM, Reading, Ruler
from ..sifting.pages import check_page
from .choosing import Choice
from .formats import marked_encoding

PLOTTER_UNIT_MM = 0.025
SAG_MM = 0.001
ESCAPES = re.compile(
    rb"\x1b\.[@A-Z()](?:[\d;]{0,99}:)?|\x1b[!-/][`-~]?(?:[-+\d.]{0,9}[`-~]){0,9}[-+\d.]{0,9}[@-^]|\x1bE|@PJL[^\r\n]*"
)
COMMAND = re.compile(rb'[^A-Za-z]*([A-Za-z]{2})([^A-Za-z;"]*(?:"[^"]*"[^A-Za-z;"]*){0,9})')
NUMBER = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)")
LISTS_OF_POINTS = {"PU", "PD", "PA", "PR", "BZ", "BR"}


class _Paper(Backend):
    """Strokes that follow each other make one path."""

    def __init__(self, artwork: Artwork, unit_mm: float) -> None:
        self.dashed = False
        self.tally = limits.Tally()
        self._artwork, self._frame = artwork, scaling(unit_mm)
        self._pencil, self._pen = Pencil(), (0, False)

    def draw_polyline(self, properties: Any, points: Sequence[Vec2]) -> None:
        start, *others = (complex(point.x, point.y) for point in points)
        self._begin(properties, start)
        for point in others:
            if point != self._pencil.at:
                self._pencil.line(point)

    def draw_paths(self, properties: Any, paths: Sequence[Any], filled: bool) -> None:
        if filled:
            self.finish()
        for path in paths:
            self.tally.add(nodes=len(path))
            start = complex(path.start.x, path.start.y)
            self._pencil.move(start) if filled else self._begin(properties, start)
            for step in path.commands():
                end, *handles = (complex(point.x, point.y) for point in step)
                first, second = handles if step.type == Step.CURVE4_TO else (self._pencil.at, end)
                self._pencil.cubic(first, second, end)
            if filled:
                self._pencil.close()
        if filled:
            self._pen = properties.pen_index, False
            self.finish(BLACK, even_odd=not properties.fill_method)

    def finish(self, fill: str | None = None, even_odd: bool = False) -> None:
        curves, self._pencil = self._pencil.curves(), Pencil()
        if len(curves.rows):
            self.tally.add(objects=len(curves.sizes))
            stroke = None if fill else Stroke(BLACK, Pen(0), self._frame, self._pen[1])
            layer = str(self._pen[0])
            self._artwork.shapes.append(Shape(curves.mapped(self._frame), Name(), fill, even_odd, stroke, layer=layer))

    def _begin(self, properties: Any, start: complex) -> None:
        pen = properties.pen_index, self.dashed
        if abs(start - self._pencil.at) > 1e-6 or pen != self._pen:
            self.finish()
            self._pencil.move(start)
        self._pen = pen


class _Plotter(Plotter):
    """Draws arcs finely, whatever chords the file asks for, and within its scaling."""

    def __init__(self, paper: _Paper) -> None:
        super().__init__(paper)
        self._tally = paper.tally

    def plot_abs_polyline(self, points: Sequence[Vec2]) -> None:
        self._tally.add(nodes=len(points))
        super().plot_abs_polyline(points)

    def plot_abs_circle(self, radius: float, chord_angle: float) -> None:
        middle = self.user_location
        self.move_to_abs(middle + Vec2(radius, 0))
        self.plot_abs_arc(middle, 360, chord_angle)
        self.move_to_abs(middle)

    def plot_abs_arc(self, center: Vec2, sweep_angle: float, chord_angle: float) -> None:
        sweep_angle = min(max(sweep_angle, -360), 360)
        radial = self.user_location - center
        radius_mm = self.page.page_vector(radial.x, radial.y).magnitude * PLOTTER_UNIT_MM
        count = int(abs(math.radians(sweep_angle)) * min(max(radius_mm / (8 * SAG_MM), 100), 1e6) ** 0.5) + 1
        self.plot_abs_polyline([center + radial.rotate_deg(sweep_angle * (at + 1) / count) for at in range(count)])

    def rectangle(self, corner: Vec2, filled: bool) -> None:
        start, was_down = self.user_location, self.is_pen_down
        self.enter_polygon_mode(0)
        self.pen_down()
        self.plot_abs_polyline([Vec2(corner.x, start.y), corner, Vec2(start.x, corner.y), start])
        self.exit_polygon_mode()
        self.fill_polygon(0) if filled else self.edge_polygon()
        self.is_pen_down = was_down


def read_hpgl(content: bytes, reading: Reading, findings: Findings) -> Artwork:
    """Its pens are its layers, named by their numbers."""
    unit_mm = UNITS_MM[reading.units] if reading.units else PLOTTER_UNIT_MM
    artwork = Artwork(Ruler(unit_mm if reading.units else 1.0), scaling(1 / unit_mm), findings)
    paper = _Paper(artwork, unit_mm)
    if encoding := marked_encoding(content):
        content = content.decode(encoding, "replace").encode("latin-1", "replace")
    try:
        with limits.bounded_effort():
            ends = _plot(content, paper, artwork, reading)
    except (Refusal, MemoryError):
        raise
    except Exception as error:  # ezdxf meets impossible geometry with errors of every kind
        raise Refusal(_("The file is damaged or incomplete. Save it again, or ask for a new copy.")) from error
    pages = [artwork.shapes[start:end] for start, end in zip([0, *ends], ends, strict=False) if end > start] or [[]]
    check_page(reading.page, len(pages))
    if len(pages) > 1 and not reading.page:
        message = _("The file has {count} pages, and only the first was read. Choose another with --page.")
        findings.say(message.format(count=len(pages)))
    choice = Choice(reading)
    choice.check((shape.layer for shape in artwork.shapes), ())
    shapes = pages[(reading.page or 1) - 1]
    artwork.shapes = [shape for shape in shapes if choice.is_everything or choice.has_layer(shape.layer)]
    return artwork


def _plot(content: bytes, paper: _Paper, artwork: Artwork, reading: Reading) -> list[int]:
    """Gives the number of shapes so far at the end of each page."""
    plotter = _Plotter(paper)
    interpreter, ends, has_frame = Interpreter(plotter), [], False
    for command in _commands(content, paper.tally):
        name, values = command.name, command.args
        has_frame |= name in ("IP", "IR")
        if name == "LT":
            paper.dashed = bool(values) and float(values[0]) != 99
        elif name in ("EA", "ER", "RA", "RR"):
            corner = Vec2(*map(float, values[:2]))
            plotter.rectangle(corner + plotter.user_location if name[1] == "R" else corner, name[0] == "R")
        elif name in ("IN", "DF"):
            interpreter.run([Command("PA", ()), Command("SC", ()), *([Command("PU", ())] if name == "IN" else [])])
            paper.dashed = False
        elif name == "PG":
            paper.finish()
            ends.append(len(artwork.shapes))
        elif name == "LB":
            message = _("Text was taken for a note, and left out: {things}. To bend it, explode it into outlines.")
            artwork.findings.remark(message, values[0].decode("latin-1"))
        elif name in ("EW", "WG"):
            message = _("Objects of these kinds cannot be read, and were left out: {things}. Explode them into curves.")
            artwork.findings.add(message, name)
        else:
            interpreter.run([command])
            if name == "SC" and len(values) == 4 and not has_frame and not reading.sign_height_mm:
                artwork.findings.say(_("The file is scaled to fit a plotter's paper. Set its size with --sign-height."))
    if interpreter.errors:
        raise ValueError(interpreter.errors[0])
    paper.finish()
    return [*ends, len(artwork.shapes)]


def _commands(content: bytes, tally: limits.Tally) -> Iterator[Command]:
    """ezdxf's own parser takes neither spaces between numbers nor a file with no printer's heading."""
    tally.add(words=4 * (content.count(b"\x1b") + content.count(b"@PJL")))
    text, at, terminator = ESCAPES.sub(b";", content), 0, b"\3"
    while found := COMMAND.match(text, at):
        name, at = found[1].decode().upper(), found.end()
        tally.add(words=4 + len(found[2]) // 2)
        if name in ("LB", "PE"):
            end = text.find(terminator if name == "LB" else b";", found.end(1))
            at = len(text) if end < 0 else end + 1
            body = text[found.end(1) : at - 1]
            tally.add(words=len(body))
            yield Command(name, (body if name == "LB" else bytes(code for code in body if code > 32),))
        elif name in ("DT", "SM"):
            at = found.end(1) + 1
            terminator = text[at - 1 : at].replace(b";", b"\3") if name == "DT" else terminator
        else:
            values = NUMBER.findall(found[2])
            if name in LISTS_OF_POINTS and (len(values) % 2 or NUMBER.sub(b"", found[2]).strip(b", \t\r\n\0\x1a")):
                raise _bad_command(found[0])
            yield Command(name, values)
    if re.search(rb"[A-Za-z]", text[at:]):
        raise _bad_command(text[at:])


def _bad_command(text: bytes) -> Refusal:
    message = _('The file is damaged at "{command}". Save it again, or ask for a new copy.')
    return Refusal(message.format(command=plain(text[:100].decode("latin-1").lstrip("; \r\n"))))
