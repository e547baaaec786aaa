"""Exact arithmetic that knows nothing of reaction networks."""
