"""The cut files of the faces and the backs: a set for each sheet that they are cut from."""

from collections.abc import Mapping, Sequence

from ..base.errors import Refusal
from ..base.language import _
from ..job import Job
from ..letters.layout import as_part, laid_out
from ..letters.part import Panel, Part, Warn
from .cut_files import as_dxf, as_svg
from .light_picture import light_svg
from .options import Extras


def panel_files(job: Job, extras: Extras, warn: Warn) -> dict[str, str]:
    """By the endings of their names. The lighting's files are among them."""
    sign, files = job.sign, dict[str, str]()
    if job.cuts_faces:
        files |= _cut_files(job, "faces", _parts(job, sign.faces), extras, warn)
    if (job.cuts_backs or sign.lighting) and sign.bent:
        backs = _parts(job, sign.backs)
        if job.cuts_backs:
            files |= _cut_files(job, "backs", backs, extras, warn)
        if sign.lighting:
            files["lighting.dxf"] = as_dxf([*backs.values()], extras.units, job.mark, sign.lighting, extras.dxf_r12)
            files["light.svg"] = light_svg(job, sign.lighting)
    return files


def _parts(job: Job, panels: Mapping[int, Panel]) -> dict[Panel, Part]:
    if parts := {panel: as_part(panel) for panel in panels.values() if panel.loops}:
        return parts
    message = _("{file}: nothing is left to cut. Use a clearance or an allowance nearer to 0.")
    raise Refusal(message.format(file=job.drawing.name))


def _cut_files(job: Job, side: str, parts: Mapping[Panel, Part], extras: Extras, warn: Warn) -> dict[str, str]:
    def files(ending: str, own: Sequence[Part], warn: Warn) -> dict[str, str]:
        laid, made = laid_out(job.drawing, own, extras.mirror in (side, "both"), warn), {}
        if extras.cut_format != "svg":
            made[f"{ending}.dxf"] = as_dxf(laid, extras.units, job.mark, is_r12=extras.dxf_r12)
        if extras.cut_format != "dxf":
            made[f"{ending}.svg"] = as_svg(laid, job.drawing.name, job.mark)
        return made

    colours = {letter.number: letter.colour for letter in job.sign.letters} if side == "faces" else {}
    by_sheet: dict[str, list[Part]] = {}
    for panel, part in parts.items():
        ending = f"{side}-{panel.material}{(colours.get(panel.letter) or '').replace('#', '-')}"
        by_sheet.setdefault(ending, []).append(part)
    if len(by_sheet) == 1:
        return files(side, [*parts.values()], warn)
    made = {name: text for ending, own in by_sheet.items() for name, text in files(ending, own, warn).items()}
    # A job of one coil has always had this file, and scripts rely on it. A backer would lie over the letters in it.
    backers = {outline.letter for batch in job.batches for outline in batch.drawing.backers}
    if len(job.batches) == 1 and (letters := [part for panel, part in parts.items() if panel.letter not in backers]):
        made |= files(side, letters, lambda _notice: None)
    return made
