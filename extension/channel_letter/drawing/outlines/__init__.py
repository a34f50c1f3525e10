"""From an Artwork's painted shapes to the letters' outlines."""
