"""Returns laid flat at full size: cut files for a router, a laser or a waterjet, and tapes for a pair of snips."""
