"""The layers that docs/architecture.md claims, and no files that import each other in a circle.

pytest tests/layers.py

A table there that is headed "under `FOLDER/`" must name every module of the folder in its first column. A module may
use only those named before it, and none of its own row if the row says "None uses another".
"""

import ast
import graphlib
import re
from functools import cache
from pathlib import Path

import pytest
import tomllib

ROOT = Path(__file__).resolve().parent.parent
CRATES = ["src", "files/src", "cli/src", "python/src"]
PACKAGE = "python/tourcut"
# Comments, strings and characters, and the tests at the end of a file.
NOT_CODE = re.compile(
    r'//[^\n]*|r(#+)".*?"\1|"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])\'|^#\[cfg\(test\)\]\s*(?:pub\S* )?mod \w+ \{.*?^\}',
    re.DOTALL | re.MULTILINE,
)
USE = re.compile(r"\buse\s+([^;]+);")


@cache
def code(file):
    return NOT_CODE.sub(" ", file.read_text())


def flattened(tree):
    """Each path of a `use`, with the name that it gets."""
    while braces := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        items = [braces[1] + item.strip() for item in braces[2].split(",") if item.strip()]
        tree = tree[: braces.start()] + ",".join(items) + tree[braces.end() :]
    for item in tree.split(","):
        path, _, alias = item.strip().partition(" as ")
        parts = path.removesuffix("::self").split("::")
        yield parts, alias or parts[-1]


class Crate:
    """Its files by their modules' paths. Those of tests are left out."""

    def __init__(self, folder):
        self.files = {}
        for file in (ROOT / folder).rglob("*.rs"):
            parts = file.relative_to(ROOT / folder).with_suffix("").parts
            if "tests" not in parts and parts != ("main",):
                self.files[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = file
        self.names = {module: {} for module in self.files}
        for module, file in self.files.items():
            for tree in USE.findall(code(file)):
                self.names[module] |= {name: parts for parts, name in flattened(tree)}

    def resolve(self, module, parts):
        """The module that defines what a path names, through any `pub use`. None if it is another crate."""
        for at, part in enumerate(parts):
            if part == "super" and not module:
                return None  # In a module that has no file of its own.
            if part in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[part]
            elif (*module, part) in self.files:
                module = (*module, part)
            elif self.names[module].get(part, [part])[0] != part:
                return self.resolve(module, self.names[module][part] + parts[at + 1 :])
            else:
                return module if at > 0 else None
        return module

    def imports(self):
        for module, file in self.files.items():
            paths = [parts for tree in USE.findall(code(file)) for parts, _ in flattened(tree)]
            paths += [path.split("::") for path in re.findall(r"(?<![\w:])\w+(?:::\w+)+", USE.sub(" ", code(file)))]
            yield module, {self.resolve(module, parts) for parts in paths} - {None, module}


def python_imports():
    """Those for type checkers count too."""
    files = {file.stem: file for file in (ROOT / PACKAGE).glob("*.py*") if file.suffix in (".py", ".pyi")}
    for name, file in files.items():
        used = set()
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                named = [node.module] if node.module else [alias.name for alias in node.names]
                used |= {(other,) if other in files and other != "__init__" else () for other in named}
        yield () if name == "__init__" else (name,), used


@cache
def imports(folder):
    return dict(python_imports() if folder == PACKAGE else Crate(folder).imports())


def tables():
    page = (ROOT / "docs/architecture.md").read_text()
    return dict(re.findall(r"^\| under `([\w/]+)/` \|.*\n\|-.*\n((?:\|.*\n)+)", page, re.MULTILINE))


@pytest.mark.parametrize("folder", sorted({"src", *tables()}))
def test_a_module_uses_only_the_layers_above_it(folder):
    allowed = {}
    for row in tables()[folder].splitlines():
        above = set(allowed)
        for name in re.findall(r"`(\w+)", row.split("|")[1]):
            allowed[name] = {name} | (above if "None uses another" in row else set(allowed))
    assert set(allowed) == {module[0] for module in imports(folder) if module}, "the table and the folder differ"
    uses = [(module, used) for module, all_used in imports(folder).items() for used in all_used if module and used]
    assert ["::".join(a) + " uses " + "::".join(b) for a, b in sorted(uses) if b[0] not in allowed[a[0]]] == []


def circles(graph):
    """Circles that between them hold every import that must go."""
    graph = {name: set(used) for name, used in graph.items()}
    while True:
        try:
            return graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            graph[circle[0]].remove(circle[1])
            yield " -> ".join("::".join(module) or "the top" for module in circle)


def siblings(graph):
    """The imports among the files and folders of each folder, where a folder stands for all that is in it."""
    among = {}
    for module, used in graph.items():
        for other in used:
            depth = next((at + 1 for at, (a, b) in enumerate(zip(module, other, strict=False)) if a != b), None)
            if depth:
                among.setdefault(module[:depth], set()).add(other[:depth])
    return among


@pytest.mark.parametrize("folder", [*CRATES, PACKAGE])
def test_files_and_folders_import_each_other_in_no_circle(folder):
    graph = imports(folder)
    assert sum(map(len, graph.values())) >= len(graph) / 2, "the imports were not understood"
    # In Rust, a file may use what the mod.rs of a folder around it defines.
    assert list(circles(graph if folder == PACKAGE else siblings(graph))) == []


def dependencies(folder):
    return set(tomllib.loads((ROOT / folder / "Cargo.toml").read_text())["dependencies"])


def files_that_say(pattern, folder):
    return {module for module, file in Crate(folder).files.items() if re.search(pattern, code(file))}


def test_the_library_has_four_dependencies_and_opens_no_file_or_connection():
    assert dependencies(".") == {"libc", "libm", "smallvec", "thiserror"}
    assert files_that_say(r"\b(fs|net)::", "src") == set()


def test_only_the_roads_connect():
    talking = {folder: files_that_say(r"\b(ureq|net)::", folder) for folder in CRATES}
    assert {(folder, module[:1]) for folder in CRATES for module in talking[folder]} <= {("files/src", ("roads",))}


def test_the_command_line_serves_python_only_as_its_console_command():
    assert not {"clap", "tourcut-cli"} & dependencies("files")
    sources = " ".join(map(code, Crate("python/src").files.values()))
    assert set(re.findall(r"\btourcut_cli\b(?:::(\w+))?", sources)) == {"run"}
