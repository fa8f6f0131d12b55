"""What one cell means: names, numbers, dates, times and units, as people write them."""
