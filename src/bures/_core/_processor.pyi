def instruction_sets() -> list[str]:
    """Those that this processor has, the widest first."""
