"""Equations and unknowns in, formulas and leftover equations out. It knows nothing of networks.

`solve.py` is the way in. `search.py` is the one search, and `isolate.py` solves one equation for one unknown.
"""
