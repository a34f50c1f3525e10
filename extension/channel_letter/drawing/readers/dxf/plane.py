"""Lays flat a drawing that was made on another plane, as a sketch on a 3D model's front is."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np
from ezdxf.lldxf.const import BYBLOCK
from ezdxf.math import OCS, Matrix44, Vec3
from ezdxf.path import make_path

from ....base.errors import Refusal
from ....base.language import _
from ... import limits
from ...findings import Findings
from .entities import CURVES, Entity, is_tilted

FLAT = 1e-5  # of the drawing's size
SAMPLED = 2_000
FRONT = Vec3(1e-3, -1, 1e-6)  # the side that a plane is seen from, if nothing says: front, else right, else top


def laid_flat(layout: Any, findings: Findings) -> Iterable[Entity]:
    """The entities, seen square on if they share one plane that is not level."""
    try:
        if _is_level(layout, {}):
            return list(layout)
        entities = list(_exploded(layout, {}, limits.Tally()))
        normal = _normal([entity for entity in entities if entity.dxftype() in CURVES | {"INSERT"}][:SAMPLED])
        if normal is None:
            return list(layout)
        plane = OCS(normal)
        turn = Matrix44.ucs(plane.ux, plane.uy, plane.uz)
        turn.transpose()
        turned = [_turned(entity, turn) for entity in entities]
    except (Refusal, MemoryError):
        raise
    except Exception:  # whatever is damaged is refused by name, further on
        return list(layout)
    findings.say(_("The drawing is on another plane, and was laid flat. Check that it is not mirrored or turned."))
    return turned


def _is_level(entities: Iterable[Entity], blocks: dict[str, bool]) -> bool:
    """Whether all are parallel to the XY plane. `blocks` keeps the answer for each block."""
    for entity in islice(entities, SAMPLED):
        kind = entity.dxftype()
        if kind in CURVES | {"INSERT"} and is_tilted(entity):
            return False
        if kind == "INSERT" and not _block_is_level(entity, blocks):
            return False
        if kind in ("LINE", "SPLINE") or (kind == "POLYLINE" and entity.is_3d_polyline):
            heights = [point[2] for point in _nodes(entity)]
            if heights and max(heights) - min(heights) > 1e-6:
                return False
    return True


def _block_is_level(insert: Entity, blocks: dict[str, bool]) -> bool:
    if insert.dxf.name not in blocks:
        blocks[insert.dxf.name] = True  # for a block that contains itself
        blocks[insert.dxf.name] = _is_level(insert.block() or (), blocks)
    return blocks[insert.dxf.name]


def _exploded(entities: Iterable[Entity], blocks: dict[str, bool], tally: limits.Tally) -> Iterator[Entity]:
    """The entities, with each block that is not level taken apart, since the walk sees blocks from above."""
    for entity in entities:
        tally.add(objects=1)
        if entity.dxftype() != "INSERT" or _block_is_level(entity, blocks):
            yield entity
            continue
        for cell in entity.multi_insert() if entity.mcount > 1 else [entity]:
            for part in _exploded(cell.virtual_entities(), blocks, tally):
                tally.add(nodes=len(_nodes(part)) if part.dxftype() in ("SPLINE", "POLYLINE") else 0)
                tally.add(nodes=len(part) if part.dxftype() == "LWPOLYLINE" else 0)
                if part.dxf.layer == "0":
                    part.dxf.layer = entity.dxf.layer
                if part.dxf.color == BYBLOCK and part.rgb is None:
                    part.dxf.color = entity.dxf.color
                    if entity.rgb is not None:
                        part.rgb = entity.rgb
                yield part


def _nodes(entity: Entity) -> list[Any]:
    kind = entity.dxftype()
    if kind == "LINE":
        return [entity.dxf.start, entity.dxf.end]
    if kind == "SPLINE":
        return list(entity.control_points if entity.control_point_count() else entity.fit_points)
    if kind == "INSERT":
        plane = entity.ocs()
        return [plane.to_wcs(entity.dxf.insert + step) for step in (Vec3(), Vec3(100, 0), Vec3(0, 100))]
    if kind == "POLYLINE":
        return list(entity.points_in_wcs())
    return list(entity.vertices_in_wcs() if kind == "LWPOLYLINE" else make_path(entity).control_vertices())


def _normal(entities: list[Entity]) -> Vec3 | None:
    """The normal of the tilted plane that all lie in, if there is one."""
    points = np.array([tuple(point) for entity in entities for point in _nodes(entity)], float)
    _left, spread, axes = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    normal = Vec3(axes[2].round(9))
    if spread[2] > FLAT * spread[0] or spread[1] < FLAT * spread[0] or abs(normal.z) > 1 - 1e-8:
        return None
    # The plane of a sketch faces whoever drew it.
    votes = sum(normal.dot(Vec3(entity.dxf.extrusion).normalize()) for entity in entities if is_tilted(entity))
    facing = votes if abs(votes) > 0.5 else normal.z if abs(normal.z) > 0.7 else normal.dot(FRONT)
    return normal if facing > 0 else -normal


def _turned(entity: Entity, turn: Matrix44) -> Entity:
    """A turned copy. What cannot be turned is no curve, and is only reported, so it stays as it is."""
    try:
        copy = entity.copy().transform(turn)
    except (NotImplementedError, TypeError):
        return entity
    copy.dxf.unprotected_set("handle", entity.dxf.handle)
    return copy
