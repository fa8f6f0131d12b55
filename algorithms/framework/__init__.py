"""What an algorithm is, how one is found by name, and how its options are set."""
