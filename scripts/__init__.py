"""The project's tools. Run one from the top folder, as in `python -m scripts.benchmarks.benchmark`."""
