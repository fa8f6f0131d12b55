"""From sheets of raw cells to checked tables, with every fault and assumption reported."""
