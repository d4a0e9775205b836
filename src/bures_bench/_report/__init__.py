"""From rows to figures, tables, verdicts, the page and the regression check."""
