"""Whether two positive equilibria can share their conserved totals."""
