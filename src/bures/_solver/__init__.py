"""The driver's Python face, and the problems that it drives."""
