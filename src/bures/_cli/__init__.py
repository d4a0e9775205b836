"""The `bures` command."""
