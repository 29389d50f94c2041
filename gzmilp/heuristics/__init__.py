"""Ways to find good plans without a proof."""
