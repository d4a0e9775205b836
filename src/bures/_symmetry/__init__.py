"""Symmetries: the sets of matrices onto which `project` projects."""
