"""The documentation's code runs, and the typed keywords are those of the library's tables."""

import dataclasses
import doctest
import os
import re
from importlib.metadata import version
from pathlib import Path

import tourcut
from tourcut import _building, _tables, conditions

ROOT = Path(__file__).resolve().parents[2]


def blocks(page: str) -> list[str]:
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_the_code_in_the_docs_runs() -> None:
    for page in ("docs/python.md", "README.md"):
        names: dict[str, object] = {}
        for block in blocks(page):
            exec(block, names)
    assert len(blocks("docs/python.md")[0].splitlines()) < 20
    assert "Baker" in Path("day.html").read_text()
    assert doctest.testmod(tourcut) == (0, 3)


def test_the_table_of_terms_names_only_keywords_that_exist() -> None:
    table = (ROOT / "docs/python.md").read_text().split("| tourcut | PyVRP")[1].split("\n\n")[0]
    ours = {term for line in table.splitlines()[2:] for term in re.findall(r"`([.\w]+)`", line.split("|")[1])}
    fields = [f".{field.name}" for field in dataclasses.fields(tourcut.VehicleType)]
    assert ours - {*_building.DATA_KEYWORDS, *_tables.OPTIONS, *fields} == {"start"}


def test_the_package_has_the_version_of_the_library() -> None:
    assert f'\nversion = "{tourcut.__version__}"\n' in (ROOT / "Cargo.toml").read_text()
    assert version("tourcut") == tourcut.__version__


def test_a_vehicle_type_has_a_field_for_each_array_of_the_fleet() -> None:
    arrays = {keyword for keyword, array in _tables.ALL_ARRAYS.items() if array.is_of_fleet}
    fields = {field.name for field in dataclasses.fields(tourcut.VehicleType)}
    states = [name.replace("-", "_") for name, _ in conditions._state_arrays([])]
    assert arrays - fields == {"vehicle_skills", "break_windows", "break_max_load", *states}


def option_type(keyword: str, option: _tables.Option) -> str:
    if option.choices and not option.is_switch:
        choices = ", ".join(f'"{choice}"' for choice in option.choices)
        return f"Literal[{choices}]" + (" | ArrayLike" if keyword == "tour" else "")
    if keyword == "capacity":
        return "ArrayLike"
    return "bool" if option.is_switch else "int" if option.is_whole else "Amount"


def test_the_typed_keywords_are_those_of_the_tables() -> None:
    path = ROOT / "python/tourcut/keywords.py"
    options = "".join(f"    {key}: {option_type(key, option)} | None\n" for key, option in _tables.OPTIONS.items())
    arrays = "".join(f"    {keyword}: Array | None\n" for keyword in _tables.ARRAYS)
    parts = re.split(r"(    # From the table.*\n)(?:    .*\n)*", path.read_text())
    renewed = "".join([*parts[:2], options, *parts[2:4], arrays, parts[4]])
    if os.environ.get("TOURCUT_RENEW"):
        path.write_text(renewed)
    assert path.read_text() == renewed, "run `TOURCUT_RENEW=1 make test-python`"
