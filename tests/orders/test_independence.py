"""A letter depends on its shape and style alone, from the drawing to the files. Shapely reads what is written."""

import ezdxf
import pytest
import shapely
from shapely.affinity import translate

from lettering import lettering
from orders import ALUMINIUM, bend

FLAGS = ["--leds", "--mounting", "--drains=back", "--cut-format=dxf"]
LAYERS = ["OUTLINES", "COUNTERS", "DRAINS", "MOUNTING", "WIRE", "LEDS"]


def written(folder, sign, *flags):
    """Each character's strips, and by layer its back, holes and modules, in its own frame."""
    folder.mkdir()
    text = sign.svg.replace('aria-label="T"', 'id="T"').replace('aria-label="I"', 'id="I"')
    report = bend(folder / "lettering.svg", text, *FLAGS, *flags)
    space = ezdxf.readfile(folder / "lettering-lighting.dxf").modelspace()
    shapes = {layer: list(map(_shape, space.query(f"*[layer=='{layer}']"))) for layer in LAYERS}
    found = {}
    for (character, _strokes), drawn in zip(sign.placed, sign.shapes, strict=True):
        left, bottom = drawn.bounds[:2]
        own = {
            layer: [translate(one, -left, -bottom) for one in every if drawn.envelope.buffer(2).contains(one)]
            for layer, every in shapes.items()
        }
        found[character] = own
    return report, found


def _shape(entity):
    if entity.dxftype() == "CIRCLE":
        return shapely.Point(entity.dxf.center.vec2).buffer(entity.dxf.radius)
    return shapely.Polygon([point.vec2 for point in ezdxf.path.make_path(entity).flattening(0.005)])


def figures(report, character):
    strips = [strip for strip in report["strips"] if strip["name"].split()[0] == character]
    marks = [mark for strip in strips for mark in (*strip["notches"], *strip["arcs"])]
    return [*(strip["developed_mm"] for strip in strips), *(number for mark in marks for number in mark.values())]


@pytest.mark.parametrize(("typeface", "height_mm"), [("sans", 450), ("slab", 300), ("script", 600)])
def test_a_letter_is_the_same_wherever_it_stands_and_whatever_stands_beside_it(tmp_path, typeface, height_mm):
    first, before = written(tmp_path / "first", lettering(typeface, height_mm, "aZL"))
    others = lettering(typeface, height_mm, "TIZa", per_row=3)
    second, after = written(
        tmp_path / "second", others, "--part", f"T:build=halo,stock={ALUMINIUM}", "--part", "I:build=flat"
    )
    for character in "aZ":
        assert figures(second, character) == pytest.approx(figures(first, character), abs=0.002)
        old, new = before[character], after[character]
        assert old["LEDS"] and len(old["MOUNTING"]) >= 2 and len(old["WIRE"]) == 1
        for layer in LAYERS:
            assert len(new[layer]) == len(old[layer]), (character, layer)
            apart = [shapely.hausdorff_distance(one, its) for one, its in zip(old[layer], new[layer], strict=True)]
            assert max(apart, default=0) < 0.02, (character, layer)
