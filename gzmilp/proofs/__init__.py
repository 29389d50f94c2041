"""A module or package for each page of models/ that proves bounds, and the strategy that chooses among them."""
