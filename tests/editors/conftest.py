import pytest

from tools.build_vsix import build


@pytest.fixture(scope="session")
def vsix(tmp_path_factory):
    """Built as `make vsix` builds it, from the source as it is now."""
    return build(tmp_path_factory.mktemp("vsix"))
