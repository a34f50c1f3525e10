"""A part that leaves the default machine, judged with none of the product's mechanics.

Shapely says when the rigid part is in the way. SciPy then finds the shape of least bending energy that is clear of the
machine, with large deflections and no friction.
"""

import numpy as np
import shapely
from scipy.optimize import minimize

from bending import path_of

HINGES = 24
FLANK = [-3000, -900.01, -900, -250, -180, -60, -5], [0, 0, 110, 110, 45, 18, 10]


def rigid(arcs, out_mm, step_mm=2.0):
    """From the pins to the leading end, with `out_mm` of strip past the pins."""
    at = np.linspace(out_mm, 0, int(out_mm / step_mm) + 2)
    turned = sum(((at.clip(arc.from_mm, arc.to_mm) - arc.from_mm) / arc.radius_mm for arc in arcs), 0 * at)
    headings = turned[0] - (turned[1:] + turned[:-1]) / 2
    return np.append(0, (-np.diff(at) * np.exp(1j * headings)).cumsum())


def touching(arcs, length_mm, machine, every_mm=4.0):
    """The lengths out at which the rigid part is inside the machine, or across the strip that comes in."""
    body = shapely.Polygon([(point.real, point.imag) for point in machine.outline])
    body = body.union(shapely.LineString([(-2, 0), (-2000, 0)]))
    shapely.prepare(body)
    outs = np.linspace(every_mm, length_mm, int(length_mm / every_mm))
    return [out for out in outs if body.intersects(path_of(rigid(arcs, out, 4.0)))]


def strain(arcs, grooves_mm, out_mm, stock):
    """The most bending that the machine forces on the part, as a share of what first yields the strip or a groove."""
    part = rigid(arcs, out_mm)
    steps, hinges = np.diff(part), np.linspace(0, out_mm, HINGES)
    along, weights = np.linspace(0, out_mm, len(steps)), np.convolve(np.ones(HINGES - 1), (0.5, 0.5))
    spread = np.array([np.interp(along, hinges, row) for row in np.eye(HINGES)]).T.cumsum(axis=0) / len(steps)
    side = np.sign(part.imag[(part.real < 0).argmax()])

    def clearances(bending):
        points = (steps * np.exp(1j * (spread @ bending))).cumsum()
        beyond_nose = 3 * (points.real + 5).clip(0)
        return (side * points.imag - np.interp(points.real, *FLANK) + beyond_nose)[len(steps) // 4 :]

    least = minimize(
        lambda bending: weights @ bending**2,
        np.zeros(HINGES),
        jac=lambda bending: 2 * weights * bending,
        constraints={"type": "ineq", "fun": clearances},
        method="SLSQP",
        options={"ftol": 1e-7, "maxiter": 60},
    )
    assert clearances(least.x).min() > -0.3
    first_yield = 2 * stock.yield_strength_mpa / (1000 * stock.elastic_modulus_gpa * stock.thickness_mm)
    shares = np.abs(least.x) / out_mm / first_yield
    at_grooves = np.interp([out_mm - at for at in grooves_mm if 0 < at < out_mm], hinges, shares)
    return max(shares.max(), at_grooves.max(initial=0) / (1 - stock.notch_depth_mm / stock.thickness_mm) ** 2)


def worst_strain(job, looks=4):
    """Over a job's pieces as the head's model rolls them, at several moments of each one's contact."""
    worst = 0.0
    for piece in job.run.pieces:
        outs = touching(piece.rolled, piece.length_mm, job.machine)
        grooves = [fold.at_mm for fold in piece.folds]
        for out in outs[:: -max(len(outs) // looks, 1)]:
            worst = max(worst, strain(piece.rolled, grooves, out, job.stock))
    return worst
