"""The plain protocol."""

import re

from channel_letter import __version__
from firmware.terminal import steps_for

REFUSED = {
    "G1 X5 F100 #": 1,
    "G1 X1\x015 F100": 1,
    "@1 G0 X5*0000": 1,
    "G0 X": 2,
    "G0 X5 Y--1": 2,
    "G0 X12345678901": 2,
    "$100=12x": 2,
    "$Q": 3,
    "$99=1": 3,
    "$CRC=1": 3,
    "G1 X5 F-1": 4,
    "$110=-1": 4,
    "$0=1": 6,
    "G91 G0 X5." + "0" * 73: 11,
    "G0 X5" + "0" * 500: 11,
    "$J=G1 X5 F100": 16,
    "$J=X5 F100 M3": 16,
    "G20 G2 X5": 20,
    "M3 S100 B5": 20,
    "G93": 20,
    "M4": 20,
    "G0 X1e3": 20,
    "G10 L2 P1 X0": 20,
    "G0 G1 X5": 21,
    "M3 M5": 21,
    "G91 G1 X5": 22,
    "G1 X5 F0": 22,
    "$J=X5": 22,
    "M64 P0.5": 23,
    "$0=2.5": 23,
    "G92 G0 X5": 24,
    "G0 X5 X6": 25,
    "G92": 26,
    "N10000000 G0 X5": 27,
    "G4": 28,
    "M66 P0 L3": 28,
    "G80 G53 X5": 30,
    "G80 X5": 31,
    "G0 X1000010": 33,
    "G92 Y1 X999999999": 33,
    "G0 X5 P1": 36,
    "M64 P4": 41,
    "$100=0": 41,
    "$5=1": 41,
}


def everything(board):
    return board.query("$G"), board.query("$#"), board.settings(), board.status(), board.state()["edges"]


def test_a_bad_line_gets_its_code_and_changes_nothing(board):
    board.finish("G0 X1", "G92 X7")
    before = everything(board)
    for line, code in REFUSED.items():
        assert board.ask(line) == f"error:{code}", line
        assert everything(board) == before, line
    assert board.finish("X8")[0] == 1157 + steps_for("X", 8) - steps_for("X", 7)


def test_lines_may_be_written_loosely(board):
    board.write(b"%\r\n\n(a long remark " + b"x" * 300 + b")\r n10 g91 g01 x +.5 (why) f600.;X9\r\n")
    assert board.wait(0.2) == ["ok"] * 4
    board.do("G17 G40 G49 G54 G80 G91.1 G94 M9 T0 M1", "G0 X0.5" + "0" * 74)  # 80 characters
    assert board.finish()[0] == 1157


def test_bytes_lost_to_an_overflow_never_make_another_move(board):
    board.write(b"G91 G4 P1\n" + b"G0 X0.11111\n" * 40)
    answers = board.wait(4)
    assert board.ask("1") == "error:11"
    assert board.finish()[0] == steps_for("X", f"{0.11111 * (answers.count('ok') - 1):.5f}")


def test_the_queue_takes_16_moves_and_the_buffer_128_bytes_more(board):
    board.write(b"!")
    board.do("G91", *["G0 X0.1"] * 16)
    board.write(b"G0 X0.1\n" * 17)
    assert board.wait(0.1) == [] and board.status()["Bf"] == "0,0"
    board.write(b"~")
    assert board.wait(6) == ["ok"] * 17 and board.state()["steps"][0] == steps_for("X", 3.3)


def test_a_status_report_in_full(board):
    board.do("G92 X-20", "N40 M3 S8000 G0 Y-5", "N41 G1 X40 F1200")
    board.run(2)
    board.write(b"?")
    assert re.fullmatch(
        r"<Run\|MPos:2\d\.\d{3},-5\.000,0\.000,0\.000\|Bf:15,128\|Ln:41\|FS:1(199|200|201),8000"
        r"\|WCO:20\.000,0\.000,0\.000,0\.000\|Ov:100,100,100\|A:S\|Hm:0\|Dn:40\|Io:1,0>",
        board.expect("<"),
    )
    assert board.ask("$10=0") == "error:8"
    board.finish()
    board.do("$10=0")
    assert board.status()["WPos"] == "40.000,-5.000,0.000,0.000" and "Bf" not in board.status()


def test_every_input_has_its_letter(power_up):
    board = power_up()
    letters = {"y_min": "Y", "y_max": "Y", "z_min": "Z", "z_max": "Z", "a_min": "A", "a_max": "A", "y_home": "U"}
    letters |= {"a_home": "V", "estop": "E", "guard": "D", "strip1": "M", "strip2": "N", "hold": "H", "start": "S"}
    for name, letter in letters.items():
        board.set(name, name != "start")
        board.run(0.005)
        assert board.status()["Pn"] == letter
        board.set(name, None)


def test_the_build_report_names_this_release(board):
    lines = board.query("$I")
    assert re.fullmatch(rf"\[VER:1\.1h\.\d{{8}}:Channel Letter {__version__}\]", lines[0])
    assert "[FIRMWARE:Channel Letter]" in lines and "[PROTOCOL:1]" in lines and "[LOOKAHEAD:16]" in lines


def test_check_mode_checks_and_moves_nothing(board):
    assert board.query("$C") == ["[MSG:Enabled]"]
    board.do("G91 G92 X5", "M3 S100", "G0 Y2", "G4 P100", "M0", "M66 P1 L4 Q1")
    assert board.ask("Y2") == "error:15" and board.status()["state"] == "Check"
    assert board.ask("$C") == "ok" and board.wait(0.1)[-1].startswith("Grbl")
    assert board.state()["pulses"] == [0] * 4 and not board.switchings("spindle")
    assert board.finish("G0 X1", "X1")[0] == 1157


def test_an_alarm_in_check_mode_leaves_none_of_its_modes_behind(board):
    board.do("$C", "G91 G92 X5")
    board.set("y_max", True)
    board.expect("ALARM:1")
    board.set("y_max", None)
    assert board.finish("$X", "G0 X1", "X1")[0] == 1157
