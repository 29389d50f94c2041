// The compiled kernel.
