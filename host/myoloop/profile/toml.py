"""A profile as commented TOML."""

from typing import Any

import tomlkit

from myoloop.profile.base import Table


def render(profile: Table) -> str:
    return tomlkit.dumps(_fill(tomlkit.document(), profile))


def _fill(container: Any, table: Table) -> Any:
    for name, field in type(table).model_fields.items():
        value = getattr(table, name)
        if value is None:
            continue
        if isinstance(value, Table):
            container[name] = _fill(tomlkit.table(), value)
        elif isinstance(value, tuple) and value and isinstance(value[0], Table):
            container[name] = tomlkit.aot()
            container[name].extend(_fill(tomlkit.table(), row) for row in value)
        elif value != ():
            item = tomlkit.item(value)
            item.comment(field.description or "")
            item.trivia.comment_ws = "  "
            container.add(name, item)
    return container
