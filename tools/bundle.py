"""Builds the zip that a designer unpacks into Inkscape's extensions folder: `python -m tools.bundle [FOLDER]`."""

import io
import subprocess
import sys
import time
import zipfile
from pathlib import Path

from channel_letter import __version__
from channel_letter.base.files import write_atomically
from channel_letter.installation import layout

from .libraries import ROOT, fetch, pins


def contents() -> dict[str, bytes]:
    subprocess.run(["make", "--silent", "-C", ROOT / "firmware", "build/channel-letter.hex"], check=True)
    files = layout.own_files()
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*")):
        if page.is_file():
            files[page.relative_to(ROOT).as_posix()] = page.read_bytes()
    return files | layout.unpacked(fetch(list(pins().values())))


def build(folder: Path) -> Path:
    packed = io.BytesIO()
    now = time.localtime()[:6]  # with a fixed date, Python could keep using what it compiled from the last version
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in sorted(contents().items()):
            entry = zipfile.ZipInfo(f"{layout.FOLDER}/{name}", now)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    folder.mkdir(parents=True, exist_ok=True)
    bundle = folder / f"channel-letter-{__version__}.zip"
    write_atomically(bundle, packed.getvalue())
    return bundle


if __name__ == "__main__":
    print(build(Path(sys.argv[1] if len(sys.argv) > 1 else "dist")))
