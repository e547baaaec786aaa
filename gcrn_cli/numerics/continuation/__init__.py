"""Curves of equilibria as one value varies, by pseudo-arclength continuation, with their special points."""
