"""Copies of the shipped profiles, for tests that change them."""

from channel_letter.shop.profiles import share_folder


def shipped_text(kind, name="default"):
    return (share_folder() / kind / f"{name}.toml").read_text(encoding="utf-8")


def edited(folder, kind, old, new, name="default"):
    """The path of a copy of a shipped profile, with one change."""
    text = shipped_text(kind, name)
    assert old in text
    folder.mkdir(parents=True, exist_ok=True)
    file = folder / "edited.toml"
    file.write_text(text.replace(old, new, 1), encoding="utf-8")
    return str(file)
