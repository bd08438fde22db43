import os
from pathlib import Path

import pytest

from tools.build_vsix import build


@pytest.fixture(scope="session")
def vsix(tmp_path_factory):
    """Built as `make vsix` builds it. `make test` names the wheel, which spares compiling again."""
    wheel = os.environ.get("CLASSFILE_WHEEL")
    return build(tmp_path_factory.mktemp("vsix"), Path(wheel) if wheel else None)
