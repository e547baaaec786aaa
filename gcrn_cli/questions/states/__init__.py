"""Equilibria in numbers, at given rate constants and totals."""
