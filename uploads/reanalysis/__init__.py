"""Analysing stored walks again, as after a new version of the algorithm. See docs/reanalysis.md."""
