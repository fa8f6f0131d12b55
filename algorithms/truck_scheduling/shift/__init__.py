"""The compiled searches for a working shift, on a priority list of the trucks."""
