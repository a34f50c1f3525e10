"""The core's calls run one way. The compiler's own symbol tables and lists of headers say who uses whom."""

import graphlib
import shutil
import subprocess
from pathlib import Path

import pytest

from rig import BUILD

CORE = BUILD.parent / "core"
FLOORS = ["base", "board", "motion", "commands", "wire", "core"]


def uses(core, folder):
    """For each source file, the others whose functions, variables or headers it needs."""
    sources = sorted(core.rglob("*.c"))
    subprocess.run(["cc", "-c", "-MMD", f"-I{core}", *sources], cwd=folder, check=True)
    table = subprocess.run(["nm", "-gPA", *folder.glob("*.o")], capture_output=True, text=True, check=True).stdout
    by_name = {source.stem: source for source in sources}
    assert len(by_name) == len(sources)
    rows = [(by_name[Path(file).stem], name, kind) for file, name, kind, *_ in map(str.split, table.splitlines())]
    homes = {name: source for source, name, kind in rows if kind != "U"}
    symbols = {
        source: {homes[name] for user, name, _ in rows if user == source and name in homes} for source in sources
    }
    for source in sources:
        symbols[source] |= {Path(word) for word in (folder / f"{source.stem}.d").read_text().split() if ".h" in word}
    return {source: needed - {source} for source, needed in symbols.items()}


def upward(needs):
    def floor(file):
        return FLOORS.index(file.parent.name)

    return [
        (user.name, used.name) for user, all_used in needs.items() for used in all_used if floor(used) > floor(user)
    ]


def test_no_file_uses_a_higher_floor_and_none_call_in_a_circle(tmp_path):
    needs = uses(CORE, tmp_path)
    assert upward(needs) == []
    order = [file.name for file in graphlib.TopologicalSorter(needs).static_order()]
    assert order[-1] == "firmware.c"


def test_a_call_back_up_is_caught_even_without_its_header(tmp_path):
    core = shutil.copytree(CORE, tmp_path / "core")
    with (core / "board" / "tools.c").open("a") as file:
        file.write("void machine_reset(void);\nvoid cheat(void) { machine_reset(); }\n")
    needs = uses(core, tmp_path)
    assert upward(needs) == [("tools.c", "machine.c")]
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(needs).prepare()
