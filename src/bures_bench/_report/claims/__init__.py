"""The paper's claims with their verdicts, and our findings beyond them."""
