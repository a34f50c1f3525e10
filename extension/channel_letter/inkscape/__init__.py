"""The entries of Inkscape's menu."""
