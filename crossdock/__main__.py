"""`python -m crossdock`, which is the same as the command `crossdock`."""

from .cli import main

if __name__ == "__main__":
    main()
