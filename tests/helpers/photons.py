"""Light in a letter by tracing random rays from wall to wall. It shares only its reflectances with the product."""

import numpy as np

PAINT, FACE, CLEAR = 0.8, 0.45, 0.08


def hits_on_face(loops, centres, beam_deg, depth_mm, count, standoff_mm=None):
    """Where rays strike the face, or with a stand-off the wall behind a halo letter. A ray may strike a face again."""
    random = np.random.default_rng(1)
    starts = np.concatenate(loops)
    sides = np.concatenate([np.roll(loop, -1) - loop for loop in loops])
    power = np.log(0.5) / np.log(np.cos(np.radians(beam_deg / 2)))
    rise = random.random(count) ** (1 / (power + 1))
    way = np.sqrt(1 - rise**2) * np.exp(2j * np.pi * random.random(count))
    place, height = np.resize(centres, count), np.zeros(count)
    found = []
    while len(place):
        to_wall, wall = np.full(len(place), np.inf), np.zeros(len(place), complex)
        for start, side in zip(starts, sides, strict=True):
            closing = (way * side.conjugate()).imag  # negative toward the wall, since the inside is on its left
            far = ((start - place) * side.conjugate()).imag / np.where(closing < 0, closing, np.nan)
            along = ((place + far * way - start) / side).real
            nearer = (far > -1e-6) & (far < to_wall) & (np.abs(along - 0.5) <= 0.5 + 1e-9)
            to_wall[nearer], wall[nearer] = far[nearer], side / abs(side)
        to_lid = np.where(rise > 0, depth_mm - height, -height) / rise
        on_wall, far = to_wall < to_lid, np.minimum(to_wall, to_lid)
        place, height = place + way * far, height + rise * far
        on_face = ~on_wall & (rise > 0)
        on_back, luck = ~on_wall & ~on_face, random.random(len(place))
        if standoff_mm:
            lives = luck < np.where(on_back, CLEAR, PAINT)
            found.append((place - way * standoff_mm / rise)[on_back & ~lives])
        else:
            lives = luck < np.where(on_face, FACE, PAINT)
            found.append(place[on_face])
        out = np.sqrt(random.random(len(place)))
        flat = np.sqrt(1 - out**2) * np.exp(2j * np.pi * random.random(len(place)))
        way = np.where(on_wall, wall * (flat.real + 1j * out), flat)
        rise = np.where(on_wall, flat.imag, np.where(on_face, -out, out))
        place, height, way, rise = place[lives], height[lives], way[lives], rise[lives]
    return np.concatenate(found)


def disagreement(loops, letter, module, depth_mm, count):
    """The simulation's error in the face's mean light, and its RMS error over some 100 patches once that is out."""
    hits = hits_on_face(loops, letter.centres, module.beam_deg, depth_mm, count)
    (origin, cell_mm, inside), lux = letter.light.raster, letter.light.lux
    area_m2 = sum((loop.conj() * np.roll(loop, -1)).imag.sum() / 2 for loop in loops) / 1e6
    mean_lux = len(hits) / count * module.lumens * len(letter.centres) / area_m2
    cells = np.zeros(inside.shape)
    at = (hits - origin) / cell_mm
    np.add.at(cells, (np.rint(at.imag).astype(int), np.rint(at.real).astype(int)), 1)
    # A cell on the edge is only partly on the face.
    whole = inside & np.all([np.roll(inside, (up, on), (0, 1)) for up in (-1, 0, 1) for on in (-1, 0, 1)], axis=0)
    rows, columns = np.nonzero(whole)
    side = max(round(np.sqrt(len(rows) / 100)), 1)
    patch = np.unique(rows // side * 10_000 + columns // side, return_inverse=True)[1]
    size, traced, simulated = (np.bincount(patch, weights) for weights in (None, cells[whole], lux[whole[inside]]))
    errors = (simulated / simulated.sum() - traced / traced.sum()) * size.sum() / size
    return lux.mean() / mean_lux - 1, np.sqrt(np.average(errors**2, weights=size))
