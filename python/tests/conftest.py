"""What the tests share."""

from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_a_folder_with_the_samples(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "samples").symlink_to(Path(__file__).resolve().parents[2] / "samples")
    monkeypatch.chdir(tmp_path)
