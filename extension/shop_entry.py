"""Extensions > Channel Letter > Shop."""

from channel_letter.inkscape.launch import run_entry

if __name__ == "__main__":
    raise SystemExit(run_entry("shop"))
