"""Campaigns of many runs, and reports on them. docs/campaigns.md is their manual."""
