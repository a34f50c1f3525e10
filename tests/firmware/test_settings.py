import binascii
import re
import struct
from pathlib import Path

import pytest

from rig import BUILD

SLOT = 2048


def restarted(board):
    board.command("reset")
    return board.wait(0.1)


def test_the_defaults_are_the_default_machine(board):
    settings = board.settings()
    assert [settings[100 + axis] for axis in range(4)] == [1157.49, 200, 200, 1425]
    assert [settings[110 + axis] / 60 for axis in range(4)] == [27.6, 12.5, 12.5, 14]
    assert [settings[120 + axis] for axis in range(4)] == [55.2, 100, 100, 56]
    travels = [(settings[140 + axis], settings[140 + axis] + settings[130 + axis]) for axis in (1, 2, 3)]
    assert travels == [(-50, 3), (-20, 180), (-45, 45)]


def test_the_protocol_lists_every_setting_with_its_default(board):
    listed = {}
    for names, _, defaults in re.findall(r"^\| (`\$\d.*?) \| (.*?) \| (.*?) \| .* \|$", protocol_text(), re.M):
        numbers = [int(number) for number in re.findall(r"\d+", names)]
        numbers = range(numbers[0], numbers[1] + 1) if " to " in names else numbers
        values = [float(value) for value in defaults.replace("−", "-").split(",")]
        listed |= dict(zip(numbers, values * len(numbers), strict=False))
    assert listed == board.settings()


def protocol_text():
    return (BUILD.parent / "PROTOCOL.md").read_text()


def test_settings_survive_power_and_can_be_restored(power_up, tmp_path):
    first = power_up(eeprom=tmp_path / "eeprom")
    defaults = first.settings()
    first.configure({100: 1160.125, 151: -49.7, 0: 5})
    second = power_up(eeprom=tmp_path / "eeprom")
    assert second.settings() == defaults | {100: 1160.125, 151: -49.7, 0: 5}
    assert second.finish("$X", "G0 X8")[0] == 9281
    second.do("$RST=$")
    restarted(second)
    assert second.settings() == defaults


@pytest.mark.parametrize("earlier_writes", [0, 1, 2])
def test_a_power_cut_at_any_byte_leaves_the_old_value_or_the_new(power_up, tmp_path, earlier_writes):
    # Into a blank slot a write is 200 bytes, too many rounds for simavr; into a used one it is a few.
    board = power_up(eeprom=tmp_path / "eeprom", native=earlier_writes < 2)
    board.do(*(f"$100={1000 + count}" for count in range(earlier_writes)))
    old, image = board.settings(), (tmp_path / "eeprom").read_bytes()
    cut = 0
    while True:
        cut += 1
        with (tmp_path / "eeprom").open("r+b") as file:
            file.write(image)
        restarted(board)
        board.command(f"cut-power {cut}")
        board.write(b"$100=2345.678\n")
        lines = board.wait(1)
        if "ok" in lines:
            break
        assert board.settings() == old
        # Only a spoilt version byte in the first record ever leaves no intact one.
        assert "ALARM:15" not in lines or (earlier_writes == 0 and cut > 190)
    restarted(board)
    assert cut > 6 and board.settings() == old | {100: 2345.678}


def test_a_damaged_record_is_an_alarm_until_a_setting_is_written(power_up, tmp_path):
    board = power_up(eeprom=tmp_path / "eeprom")
    board.do("$100=1000", "$100=2000")
    with (tmp_path / "eeprom").open("r+b") as file:
        file.seek(SLOT + 50)
        file.write(b"\x77")
    assert restarted(board)[0] == "ALARM:15" and board.settings()[100] == 1000
    board.do("$100=1000")
    assert "ALARM:15" not in restarted(board)


def test_a_setting_that_the_eeprom_does_not_keep_is_refused(board):
    board.do("$100=1000", "$100=2000")
    board.command("wear-out")
    assert board.ask("$100=3000") == "error:43" and board.settings()[100] == 2000


@pytest.mark.parametrize("image", [bytes(range(10, 138)) * 32, bytes(4096)], ids=["Grbl's version byte", "cleared"])
def test_what_another_program_left_is_neither_used_nor_an_alarm(power_up, tmp_path, image):
    (tmp_path / "eeprom").write_bytes(image)
    board = power_up(eeprom=tmp_path / "eeprom")
    assert board.status()["Al"] == "11" and board.settings()[100] == 1157.49
    board.do("$100=1000")
    assert "ALARM:15" not in restarted(board) and board.settings()[100] == 1000


def test_our_only_record_with_a_spoilt_version_is_an_alarm(power_up, tmp_path):
    board = power_up(eeprom=tmp_path / "eeprom")
    board.do("$100=1000")
    with (tmp_path / "eeprom").open("r+b") as file:
        file.write(b"\x0a")
    assert restarted(board)[0] == "ALARM:15"


def test_settings_stored_by_release_0_1_are_kept(power_up, tmp_path):
    defaults, stored = power_up().settings(), {0: 5, 44: 1, 100: 1160.125, 153: -1.75}
    (tmp_path / "eeprom").write_bytes(Path(__file__).with_name("release-0.1.eeprom").read_bytes())
    board = power_up(eeprom=tmp_path / "eeprom")
    assert board.status()["Al"] == "11" and board.settings() == defaults | stored
    board.do("$45=3")
    restarted(board)
    assert board.settings() == defaults | stored | {45: 3}


def test_the_newer_record_wins_when_the_generation_wraps_and_may_be_short(power_up, tmp_path):
    def record(generation, pulse_us):
        body = struct.pack("<BBBi", 1, generation, 1, pulse_us)
        return (body + struct.pack(">H", binascii.crc_hqx(body, 0xFFFF))).ljust(SLOT, b"\xff")

    (tmp_path / "eeprom").write_bytes(record(0, 7) + record(255, 20))
    board = power_up(eeprom=tmp_path / "eeprom")
    assert board.status()["Al"] == "11" and (board.settings()[0], board.settings()[100]) == (7, 1157.49)
