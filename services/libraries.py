"""Settings that our libraries need, in every process."""

import os
import warnings


def prepare_libraries() -> None:
    """Numpy and PyTensor read theirs once, as they are imported."""
    # Our matrices are small, and idle BLAS threads spin on the cores that kriging and sampling need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Models compile through numba, so no C++ compiler is needed.
    os.environ.setdefault("PYTENSOR_FLAGS", "cxx=")
    warnings.filterwarnings("ignore", category=FutureWarning, module="arviz")  # News of its next version.
