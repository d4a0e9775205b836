"""Reading and writing matrices in the formats that people keep them in."""
