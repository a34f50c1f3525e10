"""Walks a DXF layout and its blocks, and collects the shapes that would be plotted."""

import cmath
import math
import re
from dataclasses import dataclass, replace
from typing import Any

from ezdxf.colors import aci2rgb
from ezdxf.lldxf.const import BYBLOCK, BYLAYER
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.xclip import XClip

from ....base.errors import Refusal
from ....base.language import _
from ....geometry.curves.drawn import Affine, Curves, Pencil
from ....geometry.regions.offset import Pen
from ... import limits
from ...artwork import BLACK, WHITE, Artwork, Box, Clip, Name, Shape, Stroke, colour_key
from ...findings import BITMAPS_LEFT_OUT, plain
from ..choosing import Choice
from .entities import AREAS, CURVES, Entity, curves_of, flat, is_tilted, plane_of, widths_of

TEXTS = {"TEXT", "MTEXT", "ATTRIB"}
BITMAPS = {"IMAGE", "PDFUNDERLAY", "DWFUNDERLAY", "DGNUNDERLAY", "OLE2FRAME"}
NOTES = {
    "DIMENSION",
    "ARC_DIMENSION",
    "LARGE_RADIAL_DIMENSION",
    "LEADER",
    "MULTILEADER",
    "MLEADER",
    "TOLERANCE",
    "ACAD_TABLE",
}
AIDS = {"POINT", "XLINE", "RAY", "VIEWPORT", "ATTDEF", "LIGHT"}
EXTERNAL_BLOCK = 4
FOREGROUND = 7  # the colour that is white on a screen
DASHED = re.compile("dash|hidden|cent|phantom|dot|divide|border|acad_iso|trazo|oculta|punto")


@dataclass(frozen=True)
class Context:
    """What an entity inherits from the inserts that hold it."""

    frame: Affine
    chosen: bool
    layer: str = "0"  # of the insert: what is on layer 0 in a block takes it over
    layers: tuple[str, ...] = ()  # of the inserts round it, innermost first
    handles: tuple[str, ...] = ()  # its own, then those of the inserts
    blocks: tuple[str, ...] = ()
    clips: tuple[Clip, ...] = ()
    meant: bool = False
    dashed: bool = False  # the insert's line type, for BYBLOCK
    colour: str = BLACK  # the insert's colour, likewise


def layer_of(entity: Entity) -> str:
    name = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
    return str(decode_dxf_unicode(name))


def _has_gaps(line_type: Any) -> bool:
    return any(tag.code == 49 and tag.value < 0 for tag in line_type.pattern_tags.tags)


class Walk:
    """Adds the shapes of entities to an Artwork, and reports what it leaves out."""

    def __init__(self, document: Any, artwork: Artwork, choice: Choice) -> None:
        self._document, self._artwork, self._choice = document, artwork, choice
        self._layers = {decode_dxf_unicode(layer.dxf.name).casefold(): layer for layer in document.layers}
        self._dashed = {kind.dxf.name.casefold(): _has_gaps(kind) for kind in document.linetypes}
        self._tally = limits.Tally()
        self._curves: dict[Entity, tuple[Curves, set[float]]] = {}

    def visit_all(self, entities: Any, context: Context) -> None:
        for entity in entities:
            self._tally.add(objects=1)
            try:
                self._visit(entity, context)
            except (Refusal, MemoryError):
                raise
            except Exception as error:  # ezdxf meets impossible geometry with errors of every kind
                message = _('A {kind} on layer "{layer}" is damaged. Redraw it, or delete it.')
                raise Refusal(message.format(kind=plain(entity.dxftype()), layer=plain(layer_of(entity)))) from error

    def _visit(self, entity: Entity, outer: Context) -> None:
        kind = entity.dxftype()
        layer = outer.layer if layer_of(entity) == "0" else layer_of(entity)
        has_id = not outer.blocks and self._choice.has_id(entity.dxf.handle)
        handles = (entity.dxf.handle, *outer.handles) if entity.dxf.handle else outer.handles
        context = replace(outer, layer=layer, handles=handles, chosen=outer.chosen or has_id, meant=has_id)
        chosen = context.chosen or self._choice.has_layer(layer)
        if kind in AIDS or not (chosen or kind == "INSERT"):
            return
        if self._is_hidden(entity, layer):
            message = _("What is hidden, frozen or not plotted was left out, on these layers: {things}.")
            self._artwork.findings.remark(message, layer)
        elif kind == "INSERT":
            dashed, colour = self._is_dashed(entity, context), self._colour(entity, context)
            layers = (layer, *outer.layers)
            self._insert(entity, replace(context, chosen=chosen, layers=layers, dashed=dashed, colour=colour))
        elif kind in CURVES | AREAS and not (
            kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
        ):
            self._shape(entity, context)
        else:
            self._report_left_out(entity, context)

    def _is_hidden(self, entity: Entity, name: str) -> bool:
        layer = self._layers.get(name.casefold())
        if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
            return True
        if layer is not None and layer.is_frozen():
            return True
        # Only freezing an insert's layer hides the parts of its block that are on other layers.
        unplotted = name.casefold() == "defpoints" or (layer is not None and (layer.is_off() or not layer.dxf.plot))
        return unplotted and entity.dxftype() != "INSERT"

    def _insert(self, insert: Entity, context: Context) -> None:
        dxf, block = insert.dxf, insert.block()
        name = decode_dxf_unicode(dxf.name)
        frame = context.frame @ plane_of(insert, dxf.insert.z)
        if block is None or block.block.dxf.flags & EXTERNAL_BLOCK:
            message = _(
                "Blocks that are missing, or in other files, were left out: {things}. Bind them to the drawing."
            )
            self._artwork.findings.add(message, name, frame.point(flat(dxf.insert)))
            return
        if name.casefold() in map(str.casefold, context.blocks):
            raise Refusal(_('The block "{name}" contains itself. Explode it, or delete it.').format(name=plain(name)))
        limits.check_nesting(len(context.blocks) + 1)
        self._report_tilt(insert, Name(name), frame.point(flat(dxf.insert)))
        turn = cmath.rect(1, math.radians(dxf.rotation))
        turned = frame @ Affine(turn, turn * 1j, flat(dxf.insert))
        scaled = Affine(dxf.xscale, dxf.yscale * 1j) @ Affine(shift=-flat(block.block.dxf.base_point))
        columns = max(dxf.column_count, 1) if dxf.column_spacing else 1
        rows = max(dxf.row_count, 1) if dxf.row_spacing else 1
        self._tally.add(objects=columns * rows - 1)
        clips = context.clips + self._clips(insert, turned @ scaled)
        for cell in range(columns * rows):
            step = Affine(shift=complex(cell % columns * dxf.column_spacing, cell // columns * dxf.row_spacing))
            self.visit_all(
                block, replace(context, frame=turned @ step @ scaled, blocks=(*context.blocks, name), clips=clips)
            )

    def _clips(self, insert: Entity, frame: Affine) -> tuple[Clip, ...]:
        clip = XClip(insert)
        if not (clip.has_clipping_path and clip.is_clipping_enabled):
            return ()
        path, pencil = clip.get_block_clipping_path(), Pencil()
        corners = [flat(corner) for corner in (path.inverted_clip if path.is_inverted_clip else path.vertices)]
        if len(corners) == 2:
            corners = Box(*corners).corners
        pencil.polygon(corners)
        self._tally.add(nodes=len(corners))
        return (Clip((Shape(pencil.curves().mapped(frame), Name(), BLACK, even_odd=True),)),)

    def _shape(self, entity: Entity, context: Context) -> None:
        if entity not in self._curves:
            self._curves[entity] = curves_of(entity), widths_of(entity)
        curves, widths = self._curves[entity]
        self._tally.add(nodes=len(curves.rows))
        if not len(curves.rows) or abs(context.frame.determinant) < 1e-100:
            return
        block = next((name for name in reversed(context.blocks) if not name.startswith("*")), "")
        name = Name(block or (context.layer if context.layer != "0" else ""))
        colour, is_area, stroke = self._colour(entity, context), entity.dxftype() in AREAS, None
        if not is_area:
            pen = Pen(max(*widths, 0), "miter", "butt")
            stroke = Stroke(BLACK if colour == WHITE else colour, pen, context.frame, self._is_dashed(entity, context))
        shape = Shape(
            curves.mapped(context.frame),
            name,
            fill=colour if is_area else None,
            even_odd=is_area,
            stroke=stroke,
            clips=context.clips,
            layer=context.layer,
            meant=context.meant,
            layers=context.layers,
            ids=context.handles,
        )
        if len(widths) > 1:
            message = _("Polylines of changing width were taken at their widest: {things}. Draw their outlines.")
            self._artwork.findings.add(message, name, shape.start)
        self._report_tilt(entity, name, shape.start)
        self._artwork.shapes.append(shape)

    def _is_dashed(self, entity: Entity, context: Context) -> bool:
        name = entity.dxf.linetype.casefold()
        if name == "bylayer":
            layer = self._layers.get(context.layer.casefold())
            name = layer.dxf.linetype.casefold() if layer is not None else "continuous"
        # Files name the standard line types without defining them.
        return context.dashed if name == "byblock" else self._dashed.get(name, bool(DASHED.search(name)))

    def _colour(self, entity: Entity, context: Context) -> str:
        """Its true colour, else its numbered one. Colour 7 is black on paper, so it cuts nothing."""
        if entity.dxftype() == "WIPEOUT":
            return WHITE
        owner = entity
        if entity.rgb is None and entity.dxf.color == BYBLOCK:
            return context.colour
        if entity.rgb is None and entity.dxf.color == BYLAYER:
            owner = self._layers.get(context.layer.casefold(), entity)
        number = abs(owner.dxf.color)  # negative for a layer that is off
        if owner.rgb is None and not BYBLOCK < number < BYLAYER:
            return BLACK
        colour = colour_key(*(owner.rgb or aci2rgb(number)))
        return BLACK if colour == WHITE and number == FOREGROUND else colour

    def _report_tilt(self, entity: Entity, name: Name, place: complex) -> None:
        if is_tilted(entity):
            message = _("Objects that do not lie flat were taken as seen from above: {things}. Check their size.")
            self._artwork.findings.add(message, name, place)

    def _report_left_out(self, entity: Entity, context: Context) -> None:
        kind, dxf = entity.dxftype(), entity.dxf
        point = next((dxf.get(key) for key in ("insert", "defpoint") if dxf.is_supported(key)), None)
        place = None if point is None else context.frame.point(flat(point))
        name, report = kind, self._artwork.findings.remark
        if kind in TEXTS:
            message = _("Text was taken for a note, and left out: {things}. To bend it, explode it into outlines.")
            name = decode_dxf_unicode(entity.plain_text())
        elif kind in BITMAPS:
            message = _(BITMAPS_LEFT_OUT)
            report = self._artwork.findings.add
        elif kind in NOTES:
            message, place = _("Dimensions and leaders were left out, on these layers: {things}."), None
            name = context.layer
        else:
            message = _("Objects of these kinds cannot be read, and were left out: {things}. Explode them into curves.")
            report = self._artwork.findings.add
        report(message, name, place)
