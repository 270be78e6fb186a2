"""Run these tests with `cargo xtask hosts`, which builds and names the release archive."""

import os
import shutil

import pytest
from kit import Release


@pytest.fixture(scope="session")
def release(tmp_path_factory: pytest.TempPathFactory) -> Release:
    folder = tmp_path_factory.mktemp("release")
    shutil.unpack_archive(os.environ["APSE_ARCHIVE"], folder)
    return Release(next(folder.iterdir()))
