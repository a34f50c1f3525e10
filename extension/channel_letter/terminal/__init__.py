"""The operator's side of the machine, in a terminal."""
