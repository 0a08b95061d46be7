"""`python -m scamshield` is the `scamshield` command."""

from scamshield.cli import main

if __name__ == "__main__":
    main()
