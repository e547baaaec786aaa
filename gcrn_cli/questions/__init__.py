"""What can be asked of a network besides its formulas, with a package for each question."""
