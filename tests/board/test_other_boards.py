"""Boards with other firmware: what they believe, how they home, and what they say. On mocks of their habits."""

import pytest

from channel_letter.base.errors import Refusal
from channel_letter.board.board import Board
from channel_letter.board.identity import Family
from channel_letter.board.interruptions import Interruption, LinkLost, Stopped
from channel_letter.board.wire import HOLD
from channel_letter.machine.profile import load_machine
from channel_letter.operating.controls import Controls
from channel_letter.shop.profiles import load_stock
from plain_grbl import FROM_SWITCHES, PlainGrbl, fluidnc, grblhal, mega_5x
from sending import send_on

AT_HOME = {"Y": -49, "Z": -20, "A": -1}
OFFSET = {axis: FROM_SWITCHES[axis] - AT_HOME[axis] for axis in AT_HOME}


@pytest.fixture
def short_program(tmp_path):
    file = tmp_path / "short.gcode"
    file.write_text("G21 G90\nG0 Y-2 Z-3 A0\nG1 X10 A5 F600\n")
    return file


def connect(grbl):
    return Controls(Board(grbl), load_machine())


def homed(grbl):
    controls = connect(grbl)
    controls.home()
    return controls


def axes(controls):
    return {axis: round(controls.position()[axis], 3) for axis in "YZA"}


def differences(grbl):
    return {each.number: each.profile for each in connect(grbl).differences()}


@pytest.mark.parametrize(
    "home",
    [
        FROM_SWITCHES,
        AT_HOME | {"Y": -52},
        AT_HOME | {"A": -89},
        AT_HOME | {"Z": 199},
        dict.fromkeys("YZA", 0),
        dict.fromkeys("YZA", -1),
    ],
    ids=["all beyond", "the cutter", "the pins", "the stroke", "origin at the switches", "homed upward"],
)
def test_nothing_moves_from_a_position_that_cannot_be_true(home):
    grbl = mega_5x(home=home)
    controls = homed(grbl)
    stock = load_stock()
    for act in (
        controls.zero,
        lambda: controls.run("G0 A0\nG1 X5 F600\n", stock),
        lambda: controls.jog("Z", 1),
        lambda: controls.trim(stock),
        controls.load,
    ):
        with pytest.raises(Refusal, match=f"believes that it is at Y {home['Y']:g} mm.*work offset is not set"):
            act()
    assert {axis: grbl.machine[axis] for axis in "XYZA"} == {"X": 0, **home}


def test_a_script_is_refused_and_a_person_is_guided_to_an_offset_that_lasts(short_program):
    grbl = mega_5x()
    status, said = send_on(grbl, short_program, "--yes")
    assert status == 1
    assert "Y -52 mm, Z -199 mm, A -89°" in said
    assert "without --yes" in said

    grbl = mega_5x()
    status, said = send_on(grbl, short_program, typed="\n49\n-49\nlow\n-2 cm\n-1,0°\n\n")
    assert status == 0, said
    assert "Y cannot be at 49 mm" in said
    assert {axis: grbl.g54[axis] for axis in "YZA"} == OFFSET

    next_day = mega_5x(g54=grbl.g54)
    assert send_on(next_day, short_program, "--yes")[0] == 0
    assert next_day.machine == {"X": 10, "Y": -5, "Z": -182, "A": -83, "B": 0}


def test_one_zero_can_be_corrected_and_the_others_stay():
    grbl = mega_5x(g54=OFFSET)
    controls = homed(grbl)
    controls.jog("X", 7)
    controls.zero()
    controls.set_position({"Y": -48.7})
    assert grbl.work == {"X": 0, **AT_HOME, "Y": -48.7}


def test_no_axis_is_believed_because_it_happens_to_lie_within_its_travel():
    controls = homed(mega_5x(home=FROM_SWITCHES | {"Y": -45}))
    with pytest.raises(Refusal, match="Give them all: Y, Z, A"):
        controls.set_position({"Z": -20, "A": -1})
    assert controls.offset_guide()


def test_without_homing_no_offset_is_stored_since_the_board_starts_from_anywhere():
    grbl = PlainGrbl(homing=False, g54={"Z": 100})
    controls = homed(grbl)
    assert "Z -100 mm" in controls.offset_guide()
    controls.set_position({"Y": -10, "Z": 5, "A": 2})
    assert grbl.work == {"X": 0, "Y": -10, "Z": 5, "A": 2}
    assert grbl.g54["Z"] == 100


def test_an_offset_alone_does_not_make_a_motor_test_pull_the_cutter_back():
    grbl = mega_5x(g54=OFFSET)  # so it wakes up believing that the cutter is 3 mm deep
    connect(grbl).try_motor("X")
    assert (grbl.machine["X"], grbl.machine["Y"]) == (1, 0)


@pytest.mark.parametrize("wpos", [False, True], ids=["MPos", "WPos"])
@pytest.mark.parametrize("offset_every", [10, 30, 0])
def test_the_position_is_right_however_seldom_the_offset_is_reported(offset_every, wpos):
    grbl = PlainGrbl(homing=False, wpos=wpos, offset_every=offset_every, g54={"Y": 10, "Z": -5, "A": -2})
    controls = connect(grbl)
    assert controls.position() == {"X": 0, "Y": -10, "Z": 5, "A": 2}
    assert controls.board.status.machine == (0, 0, 0, 0)
    controls.home()
    controls.jog("X", 7)
    controls.zero()
    controls.run("G1 X3 F600\n", load_stock())
    assert grbl.machine["X"] == 10


def test_a_board_that_never_gives_its_offset_is_not_believed():
    with pytest.raises(Refusal, match="does not give its work offset"):
        connect(PlainGrbl(offset_every=0, faults={"$#": "error:3"}))


def test_zeros_made_with_g92_outlast_zeroing_a_stop_and_a_program_that_moves_them():
    grbl = PlainGrbl(homing=False)
    grbl.g92 |= {"Y": 10, "Z": -5, "A": -2}
    zeros = {axis: grbl.offset[axis] for axis in "YZA"}
    controls = homed(grbl)
    for disturb in (lambda: None, controls.board.halt, lambda: controls.run("G92 Z50\n", load_stock())):
        disturb()
        controls.forget_strip()
        controls.zero()
        assert {axis: grbl.offset[axis] for axis in "YZA"} == zeros


def test_an_offset_that_a_start_up_line_sets_is_taken_and_its_echo_is_no_answer():
    controls = homed(PlainGrbl(home=FROM_SWITCHES, startup="G92Y-49Z-20A-1"))
    assert not controls.offset_guide()
    assert axes(controls) == AT_HOME


@pytest.mark.parametrize(
    ("grbl", "wanted"),
    [
        (lambda: PlainGrbl(), {}),
        (lambda: PlainGrbl(settings={1: 25}), {1: 255}),
        (lambda: PlainGrbl(settings={20: 1}), {20: 0}),
        (lambda: PlainGrbl(settings={110: 1656}), {110: 30_000 * 60 // 1157.49}),
        (lambda: mega_5x(settings={1: 254, 20: 1, 110: 1656}), {1: 255, 110: 20_000 * 60 // 1157.49, 130: 0}),
        (lambda: grblhal(), {}),
        (lambda: grblhal(settings={20: 1, 22: 5, 44: 4, 45: 3, 46: 0}), {44: 2, 45: 4, 46: 8, 130: 0}),
    ],
    ids=["right", "idle delay", "soft limits", "step rate", "Mega-5X", "grblHAL is fast enough", "grblHAL homes X"],
)
def test_settings_that_would_spoil_a_piece_are_differences_and_can_be_written(grbl, wanted):
    assert differences(grbl()) == wanted
    controls = connect(grbl())
    controls.match_profile()
    assert not controls.differences()


def test_a_top_speed_is_lowered_before_the_scale_is_raised():
    grbl = PlainGrbl(settings={100: 250, 110: 7000})
    connect(grbl).match_profile()
    assert [line for line in grbl.commands if "=" in line] == ["$110=1555", "$100=1157.49"]


def test_a_board_left_reporting_in_inches_does_not_move():
    with pytest.raises(Refusal, match=r"Set \$13=0"):
        homed(PlainGrbl(settings={13: 1})).jog("X", 1)


@pytest.mark.parametrize(
    ("grbl", "words", "commands"),
    [
        (lambda: mega_5x(), "would home X too, feeding up to 600 mm of strip", ["$HY", "$HZ", "$HA"]),
        (lambda: mega_5x(singly=False), "may home X too, feeding up to 600 mm of strip", ["$H"]),
        (lambda: grblhal(settings={45: 3}), "homes X too, feeding up to 300 mm of strip", ["$H"]),
    ],
    ids=["Mega-5X", "Mega-5X without $HY", "grblHAL"],
)
def test_homing_that_would_feed_the_strip_is_announced_first(grbl, words, commands, short_program):
    board = grbl()
    assert words in send_on(board, short_program, "--settings", "keep", typed="q\n")[1]
    assert not any(line.startswith("$H") for line in board.commands)
    board = grbl()
    homed(board)
    assert [line for line in board.commands if line.startswith("$H")] == commands


def test_homing_that_leaves_the_strip_alone_needs_no_warning():
    assert connect(grblhal()).homing_in_words() == ""


def test_grblhal_options_beside_the_homing_bit_do_not_switch_it_on():
    assert not connect(grblhal(settings={22: 4})).can_home


@pytest.mark.parametrize("homing_s", [1, 6, 100])
def test_slow_homing_is_waited_for_and_its_alarm_is_not_blamed_on_the_cable(homing_s):
    assert homed(PlainGrbl(homing_s=homing_s)).homed
    grbl = PlainGrbl(homing_s=homing_s, homing_alarm=9)
    controls = connect(grbl)
    with pytest.raises(Interruption, match=r"home sensor was not found.*Alarm 9"):
        controls.home()
    grbl.homing_alarm = None
    controls.home()
    assert controls.homed


@pytest.mark.parametrize("press", [Board.stop, lambda board: board.press(HOLD)], ids=["Stop", "Hold"])
def test_homing_that_heeds_only_a_reset_is_broken_off_at_once(press):
    grbl = PlainGrbl(homing_s=60)
    controls = connect(grbl)
    at = grbl.now + 8
    controls.board.watch = lambda: grbl.now > at and press(controls.board)
    with pytest.raises(Stopped):
        controls.home()
    assert grbl.state == "Alarm"
    assert grbl.now < at + 1


def test_a_board_that_dies_while_it_homes_ends_the_wait():
    with pytest.raises(LinkLost, match="stopped answering"):
        homed(PlainGrbl(faults={"$H": None}))


def test_a_reset_that_an_alarm_swallows_is_repeated():
    grbl = PlainGrbl()
    controls = homed(grbl)
    grbl.trip_limit()
    with pytest.raises(Interruption, match="limit switch"):
        controls.idle()
    controls.home()
    assert controls.homed


@pytest.mark.parametrize(
    "chatter",
    [
        ">G54:ok",
        ">:error:7",
        "$74=Nokia-5G",
        "$75=ok",
        "$N0=ok",
        "[MSG:[ok] error:3]",
        "okay",
        "Looking",
        "[MSG:Grbl 2]",
    ],
)
def test_only_an_answer_is_an_answer(chatter):
    board = Board(PlainGrbl(faults={"G4": chatter}))
    board.wire.offer("G4P0")
    board.refresh()
    assert len(board.wire.unanswered) == 1


def test_a_word_among_the_settings_does_not_cut_the_listing_short():
    grbl = grblhal(settings={103: 250}, startup="")
    grbl.settings = {74: "Nokia-5G", 75: "5G-ok"} | grbl.settings
    controls = homed(grbl)
    assert [each.number for each in controls.differences()] == [103]
    assert not {74, 75} & controls.settings.keys()


@pytest.mark.parametrize("number", [100, 101, 102, 103])
def test_a_listing_without_every_scale_is_not_whole(number):
    with pytest.raises(Refusal, match=rf"does not list \${number},"):
        connect(PlainGrbl(settings={number: None}))


def test_fluidnc_is_asked_by_name_and_its_owner_is_sent_to_config_yaml(short_program):
    config = {"axes/a/steps_per_mm": "80.000", "stepping/idle_ms": 250, "axes/x/soft_limits": "true"}
    status, said = send_on(fluidnc(config), short_program, "--yes", "--settings", "write")
    assert status == 1
    assert "config.yaml" in said
    for line in ("axes/a/steps_per_mm: 1425", "stepping/idle_ms: 255", "axes/x/soft_limits: false"):
        assert line in said
    assert send_on(fluidnc({"axes/a/steps_per_mm": "1425.000"}), short_program, "--yes")[0] == 0


def test_error_162_points_to_config_yaml_whatever_the_board_calls_itself():
    with pytest.raises(Interruption, match=r"config\.yaml.*Error 162"):
        connect(PlainGrbl(faults={"$1": "error:162"})).write_settings({100: 80})


@pytest.mark.parametrize("boot_s", [3, 21, 39])
def test_a_fluidnc_that_is_still_joining_its_wifi_is_waited_for(boot_s):
    grbl = fluidnc({"axes/a/steps_per_mm": "1425.000"}, boot_s=boot_s, joining=True)
    assert connect(grbl).firmware.family is Family.FLUIDNC
    assert grbl.now < boot_s + 3


def test_a_board_that_never_gets_beyond_its_messages_is_given_up():
    grbl = fluidnc({}, boot_s=1000, joining=True)
    with pytest.raises(Refusal, match="No bender answers"):
        connect(grbl)
    assert 40 < grbl.now < 50


def test_a_grblhal_that_passes_for_grbl_is_known_by_its_longer_answer():
    grbl = PlainGrbl(about="[VER:1.1f.20260817:]", faults={"$I+": "[FIRMWARE:grblHAL]\r\nok"}, settings={110: 1656})
    assert connect(grbl).firmware.family is Family.GRBLHAL and not differences(grbl)


def test_a_g92_that_grblhal_has_kept_through_power_off_is_not_believed_without_homing():
    grbl = grblhal(homing=False)
    grbl.g92 |= {"Y": 10, "Z": -5, "A": -2}
    controls = homed(grbl)
    with pytest.raises(Refusal, match="believes that it is at Y -10 mm"):
        controls.jog("Z", 1)
    controls.set_position({"Y": -2, "Z": -3, "A": 0})
    controls.jog("Z", 1)
    assert grbl.work["Z"] == -2
