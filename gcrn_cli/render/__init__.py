"""Finished results as text, LaTeX, JSON, figures and code. Nothing here computes or prints."""
