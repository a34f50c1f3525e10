"""A judge of lighting and holes, which reads the files with ezdxf and measures with Shapely."""

import io
import math
from dataclasses import dataclass
from pathlib import Path

import ezdxf
import ezdxf.path
import numpy as np
import shapely
from scipy.spatial import KDTree

from channel_letter.outputs.report import job_json
from signs import with_files


@dataclass
class LitBacks:
    report: dict  # the JSON
    backs: list
    names: list
    modules: np.ndarray  # in the order of the file
    holes: dict  # by layer: (centre, radius)
    wires: dict  # by layer: lines

    def on(self, back, layer):
        return [(centre, radius) for centre, radius in self.holes[layer] if back.contains(centre)]

    def centres(self, back):
        centres = shapely.centroid(self.modules)
        shapely.prepare(back)
        return centres[shapely.contains(back, centres)]

    def warned(self, name, *words):
        return any(f'"{name}"' in text and any(word in text for word in words) for text in self.report["warnings"])

    def farthest_mm(self, back, step_mm=3.0):
        """Of the points 10 mm inside the back, from the centre of a module."""
        inner = back.buffer(-10)
        if inner.is_empty:
            return 0.0
        left, bottom, right, top = inner.bounds
        xs, ys = np.meshgrid(np.arange(left, right, step_mm), np.arange(bottom, top, step_mm))
        rim = shapely.get_coordinates(inner.boundary.simplify(0.05).segmentize(step_mm)) @ [1, 1j]
        points = np.append((xs + 1j * ys)[shapely.contains_xy(inner, xs, ys)], rim)
        return KDTree(shapely.get_coordinates(self.centres(back))).query(np.c_[points.real, points.imag])[0].max()

    def faults(self):
        lighting = self.report["lighting"]
        things = [*self.modules, *(centre.buffer(radius) for own in self.holes.values() for centre, radius in own)]
        tree = shapely.STRtree(things)
        if len(tree.query(self.backs, "contains_properly")[1]) != len(things):
            yield "a module or a hole is not within a back"
        if len(tree.query(things, "intersects")[0]) != len(things):
            yield "two modules or holes touch"
        lines = [line for own in self.wires.values() for line in own]
        if lines and len(shapely.STRtree(lines).query(shapely.buffer(self.backs, 0.2), "contains")[1]) != len(lines):
            yield "a wire leaves its back"
        if not len(self.modules) == lighting["modules"] == sum(supply["modules"] for supply in lighting["supplies"]):
            yield "the modules do not add up"
        if any(supply["watts"] > 0.8 * 60 for supply in lighting["supplies"]):
            yield "a supply is overloaded"
        for back, name in zip(self.backs, self.names, strict=True):
            if self.farthest_mm(back) > 0.8 * lighting["pitch_mm"] and not self.warned(name, "dark", "not lit"):
                yield f"{name} has a dark place, and no warning"
            if self.warned(name, "no room for all"):
                continue
            mounting = self.on(back, "MOUNTING")
            if len(mounting) < max(2, math.ceil(back.length / 508), math.ceil(back.area / 52300)):
                yield f"{name} has too few mounting holes"
            if len(self.on(back, "WIRE")) != 1:
                yield f"{name} has not one wire hole"
            edge_mm = min(back.boundary.distance(centre) - radius for centre, radius in mounting)
            if edge_mm < 12.7 and not self.warned(name, "from the edge"):
                yield f"{name} has a mounting hole near its edge, and no warning"

    def spread(self, back):
        """How far apart its mounting holes reach, against its own size."""
        holes = shapely.MultiPoint([centre for centre, _radius in self.on(back, "MOUNTING")])
        return shapely.minimum_bounding_radius(holes) / shapely.minimum_bounding_radius(back)


def lit_backs(job, **options):
    made = with_files(job, **{"leds": True, "mounting": True, "cut_format": "dxf"} | options)
    space = ezdxf.read(io.StringIO(made.files[Path("sign-lighting.dxf")])).modelspace()

    def polygons(layer):
        polylines = space.query(f"LWPOLYLINE[layer=='{layer}']")
        assert all(polyline.closed for polyline in polylines)
        return [shapely.Polygon([p.vec2 for p in ezdxf.path.make_path(one).flattening(0.01)]) for one in polylines]

    counters, outers = polygons("COUNTERS"), polygons("OUTLINES")
    backs = [
        shapely.Polygon(one.exterior, [hole.exterior for hole in counters if one.contains(hole)]) for one in outers
    ]
    drawn = [outline for outline in job.drawing.outlines if outline.kind == "outer"]
    tree = shapely.STRtree([shapely.LinearRing(np.c_[outline.points.real, outline.points.imag]) for outline in drawn])
    names = [drawn[tree.nearest(shapely.Point(back.exterior.coords[0]))].name for back in backs]
    holes = {
        layer: [
            (shapely.Point(*one.dxf.center.vec2), one.dxf.radius) for one in space.query(f"CIRCLE[layer=='{layer}']")
        ]
        for layer in ("DRAINS", "MOUNTING", "WIRE")
    }
    wires = {
        layer: [
            shapely.LineString([one.dxf.start.vec2, one.dxf.end.vec2]) for one in space.query(f"LINE[layer=='{layer}']")
        ]
        for layer in ("STRINGS", "JUMPERS")
    }
    report = job_json(made.job, Path("sign.gcode"), [])
    return LitBacks(report, backs, names, np.array(polygons("LEDS")), holes, wires)
