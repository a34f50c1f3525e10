"""Running a job: the coil, the strip's end, the journal, and what may move now."""
