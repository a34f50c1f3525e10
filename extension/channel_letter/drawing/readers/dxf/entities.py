"""The curves of DXF entities, seen from above, in the coordinates of the block that holds them."""

import cmath
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from ezdxf.math import OCS, Vec3

from ....geometry.curves.drawn import Affine, Curves, Pencil
from ... import limits
from .splines import draw_closed_fit, draw_spline

Entity = Any  # ezdxf's attributes are dynamic

CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE"}
AREAS = {"HATCH", "MPOLYGON", "SOLID", "TRACE", "WIPEOUT"}
SPLINE_FRAME_VERTEX = 16


def flat(point: Any) -> complex:
    return complex(point[0], point[1])


def is_tilted(entity: Entity) -> bool:
    if entity.dxftype() == "LINE" or not entity.dxf.is_supported("extrusion"):
        return False
    normal = Vec3(entity.dxf.extrusion)
    return bool(math.hypot(normal.x, normal.y) > 1e-4 * abs(normal.z))


def plane_of(entity: Entity, elevation: float = 0.0) -> Affine:
    """The map from the entity's own plane to its block's. A mirrored entity is drawn on one that faces down."""
    normal = Vec3(entity.dxf.extrusion)
    if normal.is_null:
        return Affine()
    system = OCS(normal.normalize())
    return Affine(flat(system.ux), flat(system.uy), flat(system.uz) * elevation)


def curves_of(entity: Entity) -> Curves:
    kind, dxf, pencil, plane = entity.dxftype(), entity.dxf, Pencil(), Affine()
    if kind == "LINE":
        pencil.polygon([flat(dxf.start), flat(dxf.end)], closed=False)
    elif kind in ("CIRCLE", "ARC"):
        angles = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
        _arc(pencil, flat(dxf.center), abs(dxf.radius), abs(dxf.radius) * 1j, *map(math.radians, angles))
        plane = plane_of(entity, Vec3(dxf.center).z)
    elif kind == "ELLIPSE":
        _arc(pencil, flat(dxf.center), flat(dxf.major_axis), flat(entity.minor_axis), dxf.start_param, dxf.end_param)
    elif kind == "SPLINE" and entity.closed and not entity.control_point_count():
        draw_closed_fit(pencil, np.array([flat(point) for point in entity.fit_points]))
    elif kind == "SPLINE":
        limits.check_nodes(0 if entity.control_point_count() else entity.fit_point_count() ** 2 // 8)  # solved slowly
        draw_spline(pencil, entity.construction_tool(), entity.closed)
    elif kind == "LWPOLYLINE":
        _polyline(pencil, entity.get_points("xyb"), entity.closed)
        plane = plane_of(entity, dxf.elevation)
    elif kind == "POLYLINE":
        vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & SPLINE_FRAME_VERTEX]
        _polyline(
            pencil, [(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in vertices], entity.is_closed
        )
        plane = plane_of(entity, Vec3(dxf.elevation).z) if entity.is_2d_polyline else plane
    elif kind in ("HATCH", "MPOLYGON"):
        for path in entity.paths.rendering_paths(dxf.get("hatch_style", 0) if kind == "HATCH" else 0):
            _boundary(pencil, path)
        plane = plane_of(entity, Vec3(dxf.elevation).z)
    else:
        corners = entity.boundary_path_wcs() if kind == "WIPEOUT" else entity.wcs_vertices()
        pencil.polygon([flat(corner) for corner in corners])
    return pencil.curves().mapped(plane)


def widths_of(entity: Entity) -> set[float]:
    """The widths along a polyline."""
    if entity.dxftype() == "LWPOLYLINE":
        pairs, usual = entity.get_points("se"), [entity.dxf.const_width]
    elif entity.dxftype() == "POLYLINE":
        pairs = [(vertex.dxf.start_width, vertex.dxf.end_width) for vertex in entity.vertices]
        usual = [entity.dxf.default_start_width, entity.dxf.default_end_width]
    else:
        return {0.0}
    widths = {float(width) for pair in (pairs if entity.is_closed else pairs[:-1]) for width in pair}
    return widths if any(widths) else set(map(float, usual))


def _arc(pencil: Pencil, centre: complex, major: complex, minor: complex, begin: float, finish: float) -> None:
    if not major or begin == finish:
        return
    sweep = (finish - begin) % math.tau
    if min(sweep, math.tau - sweep) < 1e-6 and abs(finish - begin) > 1:  # files round 2π off
        pencil.ellipse(centre, major, minor)
        return
    pencil.move(centre + major * math.cos(begin) + minor * math.sin(begin))
    pencil.arc(major, minor, begin, sweep)


def _polyline(pencil: Pencil, vertices: Sequence[Sequence[float]], closed: bool) -> None:
    if len(vertices) < 2:
        return
    pencil.move(flat(vertices[0]))
    for before, vertex in zip(vertices, [*vertices[1:], *(vertices[:1] if closed else ())], strict=False):
        pencil.bulge(float(before[2]), flat(vertex))
    if closed:
        pencil.close()


def _boundary(pencil: Pencil, path: Any) -> None:
    """A hatch's loop. Its edges come in order, but programs disagree on which way each runs."""
    if not hasattr(path, "edges"):
        _polyline(pencil, path.vertices, closed=True)
        return
    edges = [curves for curves in map(_edge, path.edges) if len(curves.rows)]
    if not edges:
        return

    def tips(curves: Curves) -> tuple[complex, complex]:
        return complex(curves.rows[0, 0]), complex(curves.rows[-1, 3])

    pencil.move(max(tips(edges[0]), key=lambda tip: min(abs(tip - other) for other in tips(edges[1 % len(edges)]))))
    for edge in edges:
        start, end = tips(edge)
        pencil.follow(edge.reversed() if abs(end - pencil.at) < abs(start - pencil.at) else edge)
    pencil.close()


def _edge(edge: Any) -> Curves:
    pencil, kind = Pencil(), type(edge).__name__
    if kind == "LineEdge":
        pencil.polygon([flat(edge.start), flat(edge.end)], closed=False)
    elif kind == "ArcEdge":
        radius = complex(edge.radius)
        _arc(
            pencil, flat(edge.center), radius, radius * 1j, math.radians(edge.start_angle), math.radians(edge.end_angle)
        )
    elif kind == "EllipseEdge":
        major = flat(edge.major_axis)
        is_whole = cmath.isclose(abs(edge.end_angle - edge.start_angle), 360)
        _arc(
            pencil,
            flat(edge.center),
            major,
            major * 1j * edge.ratio,
            *((0, math.tau) if is_whole else (edge.start_param, edge.end_param)),
        )
    else:
        draw_spline(pencil, edge.construction_tool(), closed=False)
    curves = pencil.curves()
    return curves if getattr(edge, "ccw", True) else curves.reversed()
