"""The command `bures-bench`, and what a sweep prints."""
