"""The template, the schema and the settings page, written from the settings classes."""

import json
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from vtiflow._pipeline.config.case import Case
from vtiflow._pipeline.config.keys import section_of

_BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
_EXAMPLES = {"wells": [{"name": "A-1", "cdp": 1200, "checkshots": "checkshots.csv", "tops": "tops.csv"}]}


def _text(field: FieldInfo) -> str:
    section = section_of(field.annotation)
    return " ".join((field.description or (section and section.__doc__) or "").replace("``", "`").split())


def _yaml(value: Any) -> str:
    """JSON is YAML, and its quotes keep a word such as "off" a word."""
    return json.dumps(to_jsonable_python(value), ensure_ascii=False)


def _default(field: FieldInfo) -> Any:
    return field.get_default(call_default_factory=True)


def template(values: dict[str, Any]) -> str:
    """A case file that sets ``values``, a dict of sections, and shows every other setting as a comment."""
    lines = ["# A vtiflow case: vtiflow run --config THIS_FILE --out DIR"]
    lines.append("# Remove the '# ' before a setting to change it. null means: derive it from the data.")
    for name, field in Case.model_fields.items():
        section = section_of(field.annotation)
        if section is None:
            lines += ["", *_entry(name, field, {"version": _default(field)} | values, "")]
        elif name != "synthetic" and section.model_fields:
            lines += ["", f"{name}:"]
            for key, inner in section.model_fields.items():
                lines += _entry(key, inner, values.get(name, {}), "  ")
    return "\n".join(lines) + "\n"


def _entry(name: str, field: FieldInfo, values: dict[str, Any], indent: str) -> Iterator[str]:
    allowed = _allowed(field)
    text = _text(field) + (f" ({allowed})" if allowed else "")
    yield from (f"{indent}## {line}" for line in textwrap.wrap(text.replace("`", ""), 100))
    if name in values:
        yield f"{indent}{name}: {_yaml(values[name])}"
    else:
        yield f"{indent}# {name}: {_yaml(_EXAMPLES.get(name, _default(field)))}"


def _choices(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]


def _allowed(field: FieldInfo) -> str:
    limits = [(sign, getattr(rule, name, None)) for rule in field.metadata for name, sign in _BOUNDS.items()]
    bounds = [f"{sign} {limit:g}" for sign, limit in limits if limit is not None]
    return ", ".join([*map(str, dict.fromkeys(_choices(field.annotation))), *bounds])


def _shown_default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    default = _yaml(_default(field))
    return "" if default in ("null", "[]", "{}", '""') else f"`{default}`"


def _rows(model: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, field in model.model_fields.items():
        section = section_of(field.annotation)
        if model is Case and section:
            continue
        values = "; ".join(filter(None, [_shown_default(field), _allowed(field)]))
        yield f"- `{prefix}{name}`{f' ({values})' if values else ''}: {_text(field)}"
        if section:
            yield from _rows(section, f"{prefix}{name}.")


def settings_page() -> str:
    lines = [
        "# Settings",
        "",
        "`make docs` writes this page from the code. Set a value in a case file, or with",
        "`--set STAGE.setting=VALUE`. The brackets hold the default, in code type, and the allowed values.",
        "A setting with no default is unset (`null`) or empty; the report gives any value that was derived",
        "for it. [The workflow](workflow.md) describes `cases`, for several lines or variants.",
        "",
        *_rows(Case),
    ]
    for name, field in Case.model_fields.items():
        if (section := section_of(field.annotation)) and section.model_fields:
            lines += ["", f"## {name}", "", _text(field), "", *_rows(section)]
    return "\n".join(lines) + "\n"


def schema() -> str:
    whole = Case.model_json_schema()
    cases = {"description": "Named cases, each with the settings that differ.", "type": "object"}
    whole["properties"]["cases"] = cases | {"additionalProperties": {"type": ["object", "null"]}}
    whole["properties"]["out"] = {
        "description": "Where plain `snakemake` puts the results.",
        "type": "string",
    }
    return json.dumps(whole, indent=2, ensure_ascii=False) + "\n"


def generated_files() -> dict[str, str]:
    """The text of each generated file, by its path in the checkout."""
    return {
        "config/template.yaml": template({"inputs": {"seismic": "line.sgy"}}),
        "config/schema.json": schema(),
        "docs/settings.md": settings_page(),
    }


if __name__ == "__main__":
    for path, text in generated_files().items():
        Path(sys.argv[1], path).write_text(text, "utf-8")
