"""The test pieces, and the moves that make them."""
