"""Solving what the theorems leave: their unsolved conditions, and the blocks that have no translation."""
