"""The built pages: reading them, cutting excerpts from them, and setting their formulas."""
