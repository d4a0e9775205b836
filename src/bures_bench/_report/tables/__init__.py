"""Each function builds one table from the results."""
