"""The `gzmilp` command."""
