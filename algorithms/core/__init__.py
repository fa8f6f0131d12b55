"""The search core, which drives the compiled kernels of every model."""
