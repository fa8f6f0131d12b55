"""Our algorithms that work on any problem, through its genome alone."""
