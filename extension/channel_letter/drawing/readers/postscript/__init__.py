"""PostScript, EPS, and the format of Illustrator up to version 8."""
