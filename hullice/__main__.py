"""Where the command starts."""

from hullice.cli.main import main

if __name__ == "__main__":
    main()
