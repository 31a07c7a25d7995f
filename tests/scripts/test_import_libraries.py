import os

from tests.processes import ROOT, printed, python


def test_every_library_loads_and_the_lazy_ones_are_among_them():
    imported = printed("-m", "scripts.import_libraries").removeprefix("Imported ").split(", ")
    assert {"rasterio", "pyogrio", "pymc", "python_calamine", "segno", "celery"} <= set(imported)


def test_a_lazy_library_that_cannot_load_fails_the_check(tmp_path):
    (tmp_path / "babel.py").write_text("raise ImportError('libexpat.so.1: cannot open shared object file')")
    finished = python("-m", "scripts.import_libraries", PYTHONPATH=f"{tmp_path}{os.pathsep}{ROOT}")
    assert (finished.returncode, "libexpat.so.1" in finished.stderr) == (1, True)
