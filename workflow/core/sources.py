"""What the rules need to know about Python files, read without importing them."""

import ast
from functools import cache
from importlib.util import find_spec, resolve_name
from pathlib import Path

from workflow.core.paths import ROOT


@cache
def source_files(module: str) -> list[str]:
    """The files whose change must re-run code in `module`: all that it imports from here."""
    files: set[Path] = set()
    pending, seen = [module], set()
    while pending:
        name = pending.pop()
        if name in seen:
            continue
        seen.add(name)
        if name.partition(".")[0] == "rbfra":
            # Importing any part of the library runs its __init__, which reaches all of it.
            files.update(_library_files())
        elif name.partition(".")[0] == "workflow" and (path := _path(name)):
            files.add(path)
            pending += [name.rpartition(".")[0], *_imports(name, path)]
    return sorted(map(str, files))


def claim_modules() -> list[str]:
    """The claims are found by a search, so no import shows who depends on them."""
    return sorted(f"workflow.claims.{path.stem}" for path in ROOT.glob("workflow/claims/*.py"))


def without_prose(source: bytes) -> str:
    """What a Python file does: its syntax tree, which has no comments, less its docstrings."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        documented = ast.Module | ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef
        if isinstance(node, documented) and ast.get_docstring(node, clean=False) is not None:
            del node.body[0]
    return ast.dump(tree)


def claim_tables() -> set[str]:
    """The parameters of the decorated functions in workflow/claims/, which name what they read."""
    return {
        parameter.arg
        for path in ROOT.glob("workflow/claims/*.py")
        for node in _tree(path).body
        if isinstance(node, ast.FunctionDef) and node.decorator_list
        for parameter in node.args.args
    }


def folder_of(module: str) -> Path:
    if not (path := _path(module)):
        raise LookupError(f"there is no module {module}")
    return path.parent


def docstring(module: str, function: str) -> str:
    path = _path(module)
    for node in _tree(path).body if path else ():
        if isinstance(node, ast.FunctionDef) and node.name == function:
            return ast.get_docstring(node) or ""
    raise LookupError(f"there is no function {function!r} in {module}")


@cache
def _path(module: str) -> Path | None:
    stem = ROOT.joinpath(*module.split("."))
    candidates = (stem.with_suffix(".py"), stem / "__init__.py")
    return next((path for path in candidates if path.is_file()), None)


@cache
def _tree(path: Path) -> ast.Module:
    return ast.parse(path.read_bytes(), path)


@cache
def _imports(module: str, path: Path) -> list[str]:
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    names = []
    for node in ast.walk(_tree(path)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            names += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    return names


@cache
def _library_files() -> list[Path]:
    spec = find_spec("rbfra")
    if spec is None or not spec.submodule_search_locations:
        raise LookupError("the rbfra library is not installed")
    return list(Path(next(iter(spec.submodule_search_locations))).rglob("*.py"))
