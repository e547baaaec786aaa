"""Judging formulas that someone supplies: the work of `gcrn verify`."""
