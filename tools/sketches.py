"""Writes the console's drawings of the test pieces into docs/images. Run: python -m tools.sketches"""

from pathlib import Path

from channel_letter.calibration import sketches
from channel_letter.calibration.steps import STEPS

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
_STYLE = (
    "path{fill:none;stroke:#777;stroke-width:2;stroke-linejoin:round}.cal-leader{stroke-width:1;stroke-dasharray:3 3}"
    ".cal-metal{stroke:#111;stroke-width:4}.cal-size{stroke:#0b66c3}"
    "text{fill:#0b66c3;font:bold 20px sans-serif;text-anchor:middle}"
)


def pictures() -> dict[Path, str]:
    drawn = [step.sketch for step in STEPS.values() if step.sketch] + [sketches.CHORD]
    return {IMAGES / f"calibration-{sketch.name}.svg": _svg(sketch) for sketch in drawn}


def _svg(sketch: sketches.Sketch) -> str:
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="320" viewBox="0 0 {sketches.WIDTH} {sketches.HEIGHT}">',
        f'<style>{_STYLE}</style><rect width="100%" height="100%" fill="#fff"/>',
    ]
    for tag, attributes, text in sketches.shapes(sketch):
        written = " ".join(f'{name}="{value}"' for name, value in attributes.items())
        lines.append(f"<{tag} {written}>{text}</{tag}>")
    return "\n".join([*lines, "</svg>\n"])


if __name__ == "__main__":
    for file, content in pictures().items():
        file.write_text(content, encoding="utf-8")
