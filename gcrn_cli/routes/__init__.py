"""Choosing how to solve: which systems to start from, and what to do with each. This runs the stages below it."""
