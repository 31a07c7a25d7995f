"""The entry point of `opilio` and of `python -m app`."""

import os
import warnings


def prepare_libraries() -> None:
    """Settings that numpy and PyTensor read once, as they are imported."""
    # Our matrices are small, and idle BLAS threads spin on the cores that kriging and sampling need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Models compile through numba, so no C++ compiler is needed.
    os.environ.setdefault("PYTENSOR_FLAGS", "cxx=")
    warnings.filterwarnings("ignore", category=FutureWarning, module="arviz")  # News of its next version.


def main() -> None:
    prepare_libraries()
    from app.cli.commands import run

    raise SystemExit(run())


if __name__ == "__main__":
    main()
