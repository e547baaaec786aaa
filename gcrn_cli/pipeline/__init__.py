"""From a network to checked formulas for its positive equilibria. `stages.py` runs the stages in order."""
