"""`python -m gridworth` is `gridworth`."""

from engine.cli import main

if __name__ == "__main__":
    main()
