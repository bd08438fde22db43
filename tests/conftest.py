import os
import subprocess
import tempfile

import pytest
from hypothesis import HealthCheck, settings

from tools import linux_programs

if linux_programs.SPOOL in os.environ:
    subprocess.run = linux_programs.run
    tempfile.tempdir = os.environ["PYTEST_DEBUG_TEMPROOT"]  # Where those programs see it too.

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _own_folders(tmp_path_factory):
    os.environ["CLASSFILE_DATA_DIR"] = str(tmp_path_factory.mktemp("data"))
    os.environ["CLASSFILE_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))


def pytest_sessionfinish(session):
    """A skipped test proves nothing, so it fails the run."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nA test was skipped, which counts as a failure.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
