"""The machinery of a run, kept out of the methods' loops. docs/library.md has its map."""
