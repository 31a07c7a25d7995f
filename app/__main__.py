"""The entry point of `opilio` and of `python -m app`."""

import gc

from services.runtime.libraries import prepare_libraries


def main() -> None:
    prepare_libraries()
    from app.cli.commands import run

    exit_code = run()
    gc.freeze()  # Else Python would search all that the libraries hold for garbage, only to exit.
    raise SystemExit(exit_code)


if __name__ == "__main__":
    main()
