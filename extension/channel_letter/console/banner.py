"""The one thing that the operator should know or do now, on each tab, and the buttons that do it."""

from typing import Literal, NamedTuple

from ..base.language import N_, _
from ..board.codes import hold_in_words
from ..operating.controls import Controls
from ..operating.strip import Step
from ..operating.words import no_homing_in_words, snap_in_words, stock_in_words, strip_in_words, wrong_coil_in_words
from ..operating.work import Work
from ..shop.stock import Stock
from .session import Session

Tab = Literal["job", "player", "calibration", "wiring"]
TABS: tuple[Tab, ...] = ("job", "player", "calibration", "wiring")
BUSY = {
    "home": N_("Homing"),
    "load": N_("Loading the strip"),
    "trim": N_("Trimming the end"),
    "back": N_("Bringing the end back"),
    "settings": N_("Writing the settings"),
}
# For each state of the strip: the headline, what to do, and the buttons. The last button is the usual way on.
STRIP_STEPS: dict[Step, tuple[str, str, tuple[str, ...]]] = {
    "find": (
        N_("Zero the strip"),
        N_("Jog a clean end to the cutter and press Zero, or past the cutter and press Trim."),
        ("trim", "zero"),
    ),
    "fetch": (N_("Zero the strip"), N_("Jog its end to the cutter, and press Zero."), ("zero",)),
    "trim": (N_("Trim the strip"), N_("Trim cuts that off, and zeroes the fresh end."), ("trim",)),
    "snap": (N_("Snap off the piece"), N_("Once it is off, press Bring back."), ("back",)),
    "return": (N_("Bring the end back"), N_("If no one has moved it since, press Bring back."), ("back",)),
    "confirm": (N_("Zero the strip"), N_("Look that it is still there, and press Zero."), ("zero",)),
    "square": (N_("Trim the strip"), N_("Trim gives it a square end, and zeroes on it."), ("trim",)),
}


class Banner(NamedTuple):
    phase: str
    headline: str
    detail: str = ""
    offers: tuple[str, ...] = ()


def banner(session: Session, tab: Tab = "job") -> Banner:
    driver = session.driver
    controls, task = driver.controls, driver.task
    if tab == "player" and not (task or driver.reconnecting):
        return Banner("playing", _("A simulation"), _("The strip as it leaves the head, from above. No machine moves."))
    if controls is None:
        return _unconnected(session)
    if controls.board.wire.unheard:
        return Banner("reconnecting", _("Contact lost"), controls.left_running_in_words())
    shown = _at_work(session, controls, task.kind) if task else _at_rest(session, controls, tab)
    if controls.board.status.spindle_rpm and shown.phase not in ("running", "moving", "warning"):
        return shown._replace(detail=f"{_('The spindle is still turning.')} {shown.detail}")
    return shown


def _unconnected(session: Session) -> Banner:
    driver = session.driver
    if driver.reconnecting:
        detail = f"{driver.left_running} {_('Trying {port} again.').format(port=driver.port)}"
        return Banner("reconnecting", _("Contact lost"), detail.strip())
    if driver.port:
        return Banner("connecting", _("Connecting"), _("Waiting for the board on {port}.").format(port=driver.port))
    return Banner("disconnected", _("Connect the machine"), _("Choose its port. Nothing will move."), ("try_out",))


def _at_work(session: Session, controls: Controls, kind: str) -> Banner:
    status, progress = controls.board.status, controls.progress
    piece = progress.piece if progress else None
    if kind in ("zero", "noting"):
        return Banner("noting", _("One moment"))
    if controls.resumption.warning:
        return Banner("warning", _("Stand clear"), _("The machine is about to move. Space holds."))
    if status.holding:
        reason = hold_in_words(status)
        if progress and progress.paused:
            return Banner("paused", snap_in_words(piece).rstrip("."), reason or _("Stand clear, then press Resume."))
        if not reason and session.left_alone:
            reason = _("The console's page was closed.")
        return Banner("held", _("Held"), reason or _("Resume carries on exactly where it stopped."))
    if kind == "job" and piece:
        headline = _("Making piece {number}: {name}").format(number=piece.number, name=piece.name)
        return Banner("running", headline, _("Keep your hands clear. Space holds."))
    return Banner(
        "running" if progress else "moving", _(BUSY.get(kind, N_("Moving"))), _("Keep your hands clear. Space holds.")
    )


def _at_rest(session: Session, controls: Controls, tab: Tab) -> Banner:
    work = session.work if tab == "job" else None
    if work and work.journal.unconfirmed is not None:
        return Banner("unconfirmed", _("Look at the last piece"), work.unconfirmed_in_words(), ("whole", "spoiled"))
    if obstacle := controls.obstacle(feeding=False):
        return Banner("blocked", _("The machine cannot move"), obstacle)
    if session.differences():
        detail = _("The board's settings differ from the machine “{name}”:").format(name=session.machine.name)
        return Banner("settings", _("Check the settings"), detail, ("keep_settings", "write_settings"))
    if tab == "wiring":
        return Banner("untried", _("Try the motors"), _("Home the machine only once each runs the right way."))
    if work and work.finished and not (controls.homed and controls.strip.next_step == "snap"):
        return Banner("finished", _("Every piece is made"), _("To make some again, choose them below."), ("again",))
    if not controls.homed:
        detail = controls.homing_in_words() or _("The cutter and the pins will move. The strip will not.")
        detail = detail if controls.can_home else no_homing_in_words(controls.position())
        return Banner("unhomed", _("Home the machine"), detail, ("home",))
    if guide := controls.offset_guide():
        return Banner("offset", _("Say where the axes stand"), guide)
    if about_coil := _about_coil(controls, session.wanted_stock(tab), tab):
        return about_coil
    if tab == "calibration" and controls.strip.reach_mm is not None:
        return Banner("calibrating", _("Ready to calibrate"), _("Nothing moves until you press a step's button."))
    return _about_job(controls, work)


def _about_coil(controls: Controls, wanted: Stock | None, tab: Tab) -> Banner | None:
    coil = controls.coil
    if not controls.sees_strip:
        needed = _("This needs the stock {wanted}.").format(wanted=stock_in_words(wanted)) if wanted else ""
        detail = f"{needed} {_('Push its end into the rollers, close the guard, and press Load.')}"
        return Banner("unloaded", _("Load the strip"), detail.strip(), ("load",))
    if wanted is None or coil.suits(wanted):
        return None
    headline = _("Change the coil") if coil.name and not coil.was_out else _("Check the coil")
    advice = _("If the coil is of another stock, choose that below.") if tab == "calibration" else ""
    offers = ("same_coil", "new_coil") if coil.may_be_same(wanted) else ("new_coil",)
    return Banner("coil", headline, f"{wrong_coil_in_words(coil, wanted)} {advice}".strip(), offers)


def _about_job(controls: Controls, work: Work | None) -> Banner:
    step = controls.strip.next_step
    if step != "start" and controls.coil.name:
        headline, advice, offers = STRIP_STEPS[step]
        fact = strip_in_words(controls.strip)
        if step == "find" and work and work.journal.begun:
            fact = _("The strip in the machine may be notched or curled.")
        return Banner("unzeroed", _(headline), f"{fact} {_(advice)}", offers)
    if work is None:
        return Banner("empty", _("Open a program"), _("Send one from Inkscape's Bend dialog, or open a G-code file."))
    if work.journal.made:
        return Banner("ready", _("Ready to carry on"), work.carry_on_in_words())
    detail = _("The coil is {stock}. Stand clear, then press Start.").format(stock=stock_in_words(controls.coil))
    return Banner("ready", _("Ready"), detail)
