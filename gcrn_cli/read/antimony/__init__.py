"""Antimony, which its own library turns into SBML."""
