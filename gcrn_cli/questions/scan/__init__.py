"""Branches of equilibria as one constant, total or initial value varies."""
