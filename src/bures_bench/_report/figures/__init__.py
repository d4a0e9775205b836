"""Each function draws one figure from the results."""
