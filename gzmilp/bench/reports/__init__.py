"""What is made of stored runs: their gaps, the tables and the figures."""
