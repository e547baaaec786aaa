"""Writing a model as SBML whose initial assignments are the formulas, so that it starts at a steady state."""
