"""Formulas for the positive equilibria: the theorems first, then elimination where they stop."""
