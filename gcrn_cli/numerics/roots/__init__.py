"""Enclosing all the roots of some equations, with a proof that none is missed."""
