"""Where the command starts."""

import gc


def main() -> None:
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    from hullice.cli.main import main

    main()


if __name__ == "__main__":
    main()
