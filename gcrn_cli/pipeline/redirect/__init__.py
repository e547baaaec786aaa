"""Making a generalized network V*-directed."""
