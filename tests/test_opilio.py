"""`import opilio`, in a user's own folder and beside a user's own settings."""

import pytest

from tests.processes import printed, python

# It looks at the settings from inside a call, where the models would be compiled.
CALL_AFTER_PYTENSOR = """
import numpy, pytensor, threadpoolctl
import opilio, services.output.notebook

def show(*_):
    print(repr(pytensor.config.cxx), {pool["num_threads"] for pool in threadpoolctl.threadpool_info()})
    return services.output.notebook.Table([])

services.output.notebook.forecast_table = show
threadpoolctl.threadpool_limits(2)
opilio.forecast("demo")
show()
"""


@pytest.fixture
def users_folder(tmp_path):
    for name in ("app.py", "components.py", "services.py"):
        (tmp_path / name).write_text("mine = 1\n")
    (tmp_path / "assets").mkdir()
    return tmp_path


def test_the_users_own_modules_do_not_take_the_place_of_ours(users_folder):
    code = "import app, opilio, components; print(app.mine, components.mine, opilio.tows('demo').year.max())"
    assert printed("-c", code, folder=users_folder) == "1 1 2012"


def test_a_pages_table_is_the_same_beside_the_users_own_app(users_folder, tmp_path_factory):
    code = "import opilio; print(opilio.table('variograms', 'demo', link='?year=2005', window=1).to_csv())"
    assert "Nugget" in (found := printed("-c", code, folder=users_folder))
    assert found == printed("-c", code, folder=tmp_path_factory.mktemp("empty"))
    error = python("-c", "import opilio; opilio.table('nothing', 'demo')", folder=users_folder).stderr
    assert "Choose from: options, " in error.splitlines()[-1]


@pytest.mark.parametrize("code", ["import services, opilio", "import opilio, services; services.mine"])
def test_a_program_that_wants_both_packages_named_services_is_told_the_cause(users_folder, code):
    error = python("-c", code, folder=users_folder).stderr.splitlines()[-1]
    assert f"cannot import both it and {users_folder / 'services.py'}" in error


def test_a_notebooks_own_compiler_and_threads_are_set_aside_for_our_call_alone(demonstration):
    during, after = printed("-c", CALL_AFTER_PYTENSOR, PYTENSOR_FLAGS="cxx=their-g++").splitlines()
    assert (during, after) == ("'' {1}", "'their-g++' {2}")
