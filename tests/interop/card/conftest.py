import os

import pytest


@pytest.fixture(scope="session")
def card_folder(tmp_path_factory):
    """One for all the test processes of a run."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "cards"
    folder.mkdir(exist_ok=True)
    return folder
