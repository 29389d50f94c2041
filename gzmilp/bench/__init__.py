"""Campaigns of many runs, and reports on them. docs/benchmarks.md is their manual."""
