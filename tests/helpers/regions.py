"""Loops for tests, and the same as Shapely polygons."""

import numpy as np
import shapely


def rectangle(left, bottom, right, top):
    return np.array([complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)])


def circle(centre, radius, count=90):
    return centre + radius * np.exp(2j * np.pi * np.arange(count) / count)


def polygon(loop):
    return shapely.Polygon(np.c_[loop.real, loop.imag])


def body(loops):
    """What lies on the left of welded loops."""
    region = shapely.Polygon()
    for shape in sorted(map(polygon, loops), key=lambda shape: -shape.area):
        combine = shapely.union if shape.exterior.is_ccw else shapely.difference
        region = combine(region, shapely.make_valid(shape, method="structure", keep_collapsed=False))
    return region


def random_loops(random, kind):
    """Anticlockwise loops. On a grid they touch, share edges and coincide; "hairs" miss that by a rounding error."""
    loops = []
    while len(loops) < 7:
        if kind == "free":
            angles = (np.arange(9) + random.uniform(0, 1, 9)) * 2 * np.pi / 9
            loop = complex(*random.uniform(0, 60, 2)) + random.uniform(5, 30, 9) * np.exp(1j * angles)
        elif random.random() < 0.5:
            left, bottom, width, height = random.integers(1, 5, 4) * 10
            loop = rectangle(left, bottom, left + width, bottom + height)
        else:
            loop = random.integers(0, 7, 3) * 10 + random.integers(0, 7, 3) * 10j
        if polygon(loop).area:
            loops.append(loop if polygon(loop).exterior.is_ccw else loop[::-1])
    loops.append(np.roll(loops[3], 1))
    if kind == "hairs":
        return [loop + random.normal(0, 1e-4, len(loop)) + 1j * random.normal(0, 1e-4, len(loop)) for loop in loops]
    return [loop * np.exp(0.7j) for loop in loops] if kind == "turned grid" else loops
