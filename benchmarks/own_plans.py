"""Bends random drawings on random profiles, and lists each program that the virtual bender rejects.

.venv/bin/python benchmarks/own_plans.py [COUNT [FIRST SEED]]
"""

import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))
from any_job import outcome
from channel_letter.base.errors import Refusal


def main() -> None:
    count, first = int((sys.argv[1:] or ["500"])[0]), int((sys.argv[2:] or ["0"])[0])
    tally: Counter[str] = Counter()
    for seed in range(first, first + count):
        try:
            tally["refused by name" if isinstance(outcome(seed), Refusal) else "bent"] += 1
        except Exception as error:
            tally["failed"] += 1
            print(seed, repr(error.__context__ or error)[-230:], flush=True)
    print(dict(tally))
    sys.exit(bool(tally["failed"]))


if __name__ == "__main__":
    main()
