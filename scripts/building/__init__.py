"""Compiling the kernel, and building and trying the wheels."""
