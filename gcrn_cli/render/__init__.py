"""Words and layout for what the stages returned: text, LaTeX, JSON, figures and code.

Nothing here derives, rewrites or evaluates a formula, and nothing prints. Equilibria come as `Checked` values.
"""
