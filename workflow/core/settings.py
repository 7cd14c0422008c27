"""One validated configuration, assembled from the sections in workflow/config/."""

import difflib
import importlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import yaml
from pydantic import BaseModel, ConfigDict, ValidationError

from workflow.core.paths import ROOT

CONFIG = ROOT / "workflow" / "config"


class ConfigError(ValueError):
    """A key or value that the configuration does not allow."""


class Section(BaseModel):
    """Base of every section's schema: no unknown keys, no NaN, no later changes."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def distinct(values: list[Any]) -> list[Any]:
    """A validator for lists whose items become the keys of a table."""
    if len(set(values)) < len(values):
        raise ValueError("an item is repeated")
    return values


class Run(Section):
    """The top-level keys."""

    scale: Literal["paper", "quick"] = "paper"
    tables: Literal["computed", "existing", "reference"] = "computed"


@dataclass(frozen=True)
class Config:
    run: Run
    sections: dict[str, Any]


def schema_of(section: str) -> type[Section]:
    return importlib.import_module(f"workflow.config.{section}").Settings


def load(overrides: Mapping[str, Any]) -> Config:
    """Validate every section at the chosen scale, with the user's `overrides` on top."""
    names = sorted(path.stem for path in CONFIG.glob("*.yaml"))
    shortcuts = {key: name for name in names for key in _shortcuts(name)}
    _refuse_unknown(overrides, [*Run.model_fields, *shortcuts, *names])
    run = _validate(Run, {key: overrides[key] for key in Run.model_fields if key in overrides}, ())
    sections = {}
    for name in names:
        given = overrides.get(name, {})
        if not isinstance(given, Mapping):
            raise ConfigError(f"{name}: expected a mapping such as '{name}={{key: value}}'")
        short = {key: overrides[key] for key in overrides if shortcuts.get(key) == name}
        values = _merge(_merge(_stored(name, run.scale), given), short)
        sections[name] = _validate(schema_of(name), values, (name,))
    return Config(run, sections)


def _shortcuts(section: str) -> Iterable[str]:
    """Keys of a section that may also be given at the top level."""
    return getattr(importlib.import_module(f"workflow.config.{section}"), "SHORTCUTS", ())


def _stored(section: str, scale: str) -> dict[str, Any]:
    scales = yaml.safe_load((CONFIG / f"{section}.yaml").read_text(encoding="utf-8"))
    _refuse_unknown(scales, ["paper", "quick"], f"{section}.yaml: ")
    paper = scales.get("paper") or {}
    return paper if scale == "paper" else _merge(paper, scales.get(scale) or {})


def _merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merge(base[key], value) if nested else value
    return merged


def _refuse_unknown(keys: Iterable[str], known: list[str], where: str = "") -> None:
    for key in keys:
        if key not in known:
            near = difflib.get_close_matches(str(key), known, n=1)
            hint = f"did you mean {near[0]!r}?" if near else f"known keys: {', '.join(known)}"
            raise ConfigError(f"{where}unknown key {key!r}; {hint}")


def _validate(schema: type[Section], values: Mapping[str, Any], prefix: tuple[str, ...]) -> Any:
    try:
        return schema.model_validate(values)
    except ValidationError as error:
        lines = []
        for fault in error.errors():
            key = ".".join(map(str, (*prefix, *fault["loc"])))
            if fault["type"] == "extra_forbidden":
                lines.append(f"unknown key {key!r}")
            elif fault["type"] == "missing":
                lines.append(f"missing key {key!r}")
            else:
                lines.append(f"{key} = {fault['input']!r}: {fault['msg']}")
        raise ConfigError("\n".join(lines)) from None
