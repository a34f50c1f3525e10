"""A plain job does not pay for what it does not use."""

import subprocess
import sys

from lettering import lettering

UNUSED = {"numpy.ma", "ezdxf", "fontTools", "tomlkit", "channel_letter.letters.lighting.model"}


def imported(folder, *flags):
    code = "import sys; from channel_letter.cli import main; assert main(sys.argv[1:]) == 0; print(*sys.modules)"
    command = [sys.executable, "-c", code, "bend", lettering("serif", 300, "Sa").save(folder), *flags]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())


def test_a_plain_job_imports_nothing_that_only_others_need(tmp_path):
    assert not UNUSED & imported(tmp_path)


def test_cut_files_are_written_without_the_library_that_reads_dxf(tmp_path):
    assert "ezdxf" not in imported(tmp_path, "--faces")
    assert list(tmp_path.glob("*-faces.dxf"))
