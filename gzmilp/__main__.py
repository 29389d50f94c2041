"""`python -m gzmilp`."""

from gzmilp.cli import main

main()
