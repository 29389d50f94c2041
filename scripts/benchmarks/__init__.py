"""The measurements in docs/results.md."""
