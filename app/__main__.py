"""The entry point of `opilio` and of `python -m app`."""

import gc
import sys

from services.runtime.libraries import lasting_imports, prepare_libraries


def main() -> None:
    prepare_libraries()
    with lasting_imports():
        from app.cli.commands import command_line, run

        command_line(sys.argv[1:])  # This imports the command that is asked for.

    exit_code = run()
    gc.freeze()  # Else Python would search all that is left for garbage, only to exit.
    raise SystemExit(exit_code)


if __name__ == "__main__":
    main()
