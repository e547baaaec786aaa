"""The same equilibria with other unknowns: chosen free species, conserved totals, or rate constants solved for."""
