"""One compiled model of the ODEs, and the numerical methods that work on it."""
