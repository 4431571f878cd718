"""Config files and ``--set`` options, as plain nested dicts."""

from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.constructor import ConstructorError, SafeConstructor

from vtiflow._runtime import InputError
from vtiflow.io.tables import read_text


class _Settings(SafeConstructor):
    """YAML 1.2, in which a date or a well's 15_9 stays a name, and no key may repeat in any letter case."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        names = [str(key.value).lower() for key, _ in node.value]
        for at, (key, _) in enumerate(node.value):
            if names[at] in names[:at]:
                raise ConstructorError(problem=f"'{key.value}' stands twice", problem_mark=key.start_mark)
        return super().construct_mapping(node, deep)

    def integer(self, node: Any) -> int | str:
        return node.value if "_" in node.value else self.construct_yaml_int(node)


_Settings.add_constructor("tag:yaml.org,2002:int", _Settings.integer)
_Settings.add_constructor("tag:yaml.org,2002:timestamp", SafeConstructor.construct_scalar)


def _parse(text: str, source: str) -> Any:
    reader = YAML(typ="safe", pure=True)
    reader.Constructor = _Settings
    try:
        return reader.load(text.replace("\N{NO-BREAK SPACE}", " "))
    except (YAMLError, ValueError) as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        where = f"{source}, line {mark.line + 1}" if mark else source
        raise InputError(
            f"{where}: not valid YAML: {problem}. Write each setting once as 'key: value', indent with "
            "spaces, and put a Windows path in single quotes."
        ) from None


def read_config(path: Path) -> dict[str, Any]:
    """Return the mapping in the YAML file at ``path``, which may be in any ordinary encoding."""
    config = _parse(read_text(path), str(path))
    if not isinstance(config, dict):
        raise InputError(f"{path}: holds no 'key: value' settings. `vtiflow init SEISMIC` writes a config.")
    return config


def parse_assignment(text: str) -> dict[str, Any]:
    """``stage.setting=value`` as a nested dict. The value is YAML: ``2000``, ``true``, ``[5, 60]``."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise InputError(f"--set {text}: write it as STAGE.setting=VALUE, such as migration.aperture_m=2000.")
    nested = _parse(value, f"--set {text}")
    for name in reversed(key.strip().lower().split(".")):
        nested = {name: nested}
    return dict(nested)


def merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """``base`` with ``changes`` laid over it, section by section. Lists are replaced whole."""
    result = dict(base)
    spelt = {str(key).lower(): key for key in base}
    for key, value in changes.items():
        key = spelt.get(str(key).lower(), key)
        both = isinstance(value, dict) and isinstance(result.get(key), dict)
        result[key] = merged(result[key], value) if both else value
    return result
