"""Equations and unknowns in, formulas and leftover equations out. It knows nothing of networks."""
