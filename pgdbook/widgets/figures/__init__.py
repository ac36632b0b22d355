"""One folder for each figure, with its numbers, its view and its twin."""
