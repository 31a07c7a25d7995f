import os
import stat
import subprocess
import sys

import pytest

from services.engines.errors import OpilioError
from services.runtime.whole_files import save_file
from tests.processes import ROOT

SAVE = """
import os, resource, sys
from pathlib import Path
from app.cli.output import write_file
os.chdir(sys.argv[1])
{before}
write_file(Path({name!r}), b"new" * 1000)
"""
FULL = "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
NOT_ROOT = "os.geteuid() or os.seteuid(65534)"


def save_apart(folder, before, name="report.html", **options):
    command = [sys.executable, "-c", SAVE.format(before=before, name=name), folder]
    return subprocess.run(command, cwd=ROOT, stderr=subprocess.PIPE, text=True, check=False, **options).stderr


@pytest.fixture
def report(tmp_path):
    (tmp_path / "report.html").write_text("old")
    return tmp_path / "report.html"


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_a_full_disk_leaves_the_old_file_whole_and_nothing_beside_it(report, tmp_path, link):
    if link:
        link(report, tmp_path / "latest.html")
    before = sorted(tmp_path.iterdir())
    assert "cannot be written: File too large" in save_apart(tmp_path, FULL, before[0].name)
    assert (report.read_text(), sorted(tmp_path.iterdir())) == ("old", before)


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize("content", [b"a", b"a longer report"])
def test_a_link_still_leads_to_the_file_which_keeps_its_permissions(report, tmp_path, link, content):
    report.chmod(0o640)
    link(report, tmp_path / "latest.html")
    save_file(tmp_path / "latest.html", content)
    assert (report.read_bytes(), stat.S_IMODE(report.stat().st_mode)) == (content, 0o640)
    assert report.samefile(tmp_path / "latest.html")


def test_standard_output_is_written_to_and_not_replaced(report, tmp_path):
    with report.open("ab") as redirected:
        save_apart(tmp_path, "", "/dev/stdout", stdout=redirected)
    assert report.read_text() == "old" + "new" * 1000


def test_a_read_only_file_is_left_alone(report, tmp_path):
    tmp_path.chmod(0o777)
    report.chmod(0o444)
    assert "Permission denied" in save_apart(tmp_path, NOT_ROOT)
    assert report.read_text() == "old"


def test_a_file_in_a_folder_that_takes_no_new_one_is_still_written(report, tmp_path):
    report.chmod(0o666)
    tmp_path.chmod(0o555)
    said = save_apart(tmp_path, NOT_ROOT)
    tmp_path.chmod(0o755)
    assert (said, report.read_text()) == ("Wrote report.html.\n", "new" * 1000)


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(OpilioError, match=r"nowhere.report\.html cannot be written: No such file"):
        save_file(tmp_path / "nowhere" / "report.html", b"")
