"""Equilibria at which some species are zero: the faces that hold them, their formulas and their invasion numbers."""
