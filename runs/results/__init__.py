"""The result of one run: what it holds, its summary, its files and its page."""
