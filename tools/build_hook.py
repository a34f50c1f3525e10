"""Adds to the wheel what is not plain source: the pinned libraries, the dialogs, the translations and the firmware."""

import runpy
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# A .pth file puts this folder on the path after site-packages, so any other inkex comes first.
SPARE = "channel_letter_spare"
WHEELS = "channel_letter_wheels"  # for `channel-letter install`, which unpacks them for Inkscape's Python
FIRMWARE = "build/channel-letter.hex"


class Extras(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        self.scratch = Path(tempfile.mkdtemp())
        extension = root / "extension"
        catalogues = self._compile_catalogues(extension)
        libraries = runpy.run_path(str(root / "tools" / "libraries.py"))
        pins = libraries["pins"]()
        wheels = dict(zip(pins, libraries["fetch"](list(pins.values())), strict=True))
        files = self._spare_inkex(wheels["inkex"]) | {wheel: f"{WHEELS}/{wheel.name}" for wheel in wheels.values()}
        if version == "editable":
            build_data["force_include_editable"] = {str(source): name for source, name in files.items()}
            return
        files[root / "share"] = "channel_letter/share"
        files[root / "LICENSE"] = "channel_letter/menu/LICENSE"
        menu = [source for pattern in ("*.inx", "*.py", "*.cmd", "licences") for source in extension.glob(pattern)]
        for source in menu:
            files[source] = f"channel_letter/menu/{source.name}"
        for source in catalogues:
            files[source] = f"channel_letter/{source.relative_to(extension).as_posix()}"
        if self._firmware_builds(root):
            files[root / "firmware" / FIRMWARE] = "channel_letter/share/firmware/channel-letter.hex"
        build_data["force_include"].update({str(source): name for source, name in files.items()})

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self.scratch)

    def _compile_catalogues(self, extension: Path) -> list[Path]:
        # The project is not importable inside its own build.
        compiled = runpy.run_path(str(extension / "channel_letter" / "base" / "catalogues.py"))["compiled"]
        built = {source.with_suffix(".mo"): source for source in extension.glob("locale/*/LC_MESSAGES/*.po")}
        for target, source in built.items():
            target.write_bytes(compiled(source.read_text(encoding="utf-8-sig")))
        return list(built)

    def _spare_inkex(self, wheel: Path) -> dict[Path, str]:
        folder, path_file = self.scratch / SPARE, self.scratch / f"{SPARE}.pth"
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(folder, [name for name in archive.namelist() if name.startswith("inkex/")])
            # Not its metadata: pip would take inkex for installed, and complain that PyGObject is not.
            [licence] = [name for name in archive.namelist() if name.endswith(".dist-info/LICENSE.txt")]
            (folder / "inkex-LICENSE.txt").write_bytes(archive.read(licence))
        path_file.write_text(f"{SPARE}\n")
        return {folder: SPARE, path_file: path_file.name}

    def _firmware_builds(self, root: Path) -> bool:
        command = ["make", "--silent", "-C", str(root / "firmware"), FIRMWARE]
        if shutil.which("avr-gcc") and shutil.which("make") and subprocess.run(command, check=False).returncode == 0:
            return True
        self.app.display_warning("The firmware could not be built here, so `channel-letter flash` will need --hex.")
        return False
