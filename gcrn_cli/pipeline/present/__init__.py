"""The form in which people read an answer, and what can be read off its formulas."""
