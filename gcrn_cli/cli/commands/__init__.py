"""The commands. Each declares its options, calls one function of `api/`, and renders what that gives.

Every module here is imported at the start, so each imports the mathematics inside its functions.
"""
