"""Making the library in instances/library."""
