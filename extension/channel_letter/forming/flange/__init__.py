"""The flange: a return's back edge, cut into tabs and turned in by 90° for the back to be riveted to.

A place on a flat flange is x + iy: x along its piece, and y from the flange's fold line toward the strip's edge.
"""
