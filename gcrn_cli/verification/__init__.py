"""Checking formulas against the ODEs."""
