"""File > Save a Copy, as channel-letter G-code."""

from channel_letter.inkscape.launch import run_entry

if __name__ == "__main__":
    raise SystemExit(run_entry("save_copy"))
