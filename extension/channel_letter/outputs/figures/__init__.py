"""What several pictures show, drawn once for all: seams, folds, balloons, holes, modules and flat strips."""
