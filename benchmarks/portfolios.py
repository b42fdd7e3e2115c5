"""The bundled studies, made larger."""

import io
from pathlib import Path

from ruamel.yaml import YAML

from jackup.readers.yaml_file import read_yaml
from jackup.study.loading import DATA


def example(name: str) -> dict:
    return read_yaml(DATA / f"{name}.yaml")[0]


def saved(keys: dict, path: Path) -> Path:
    text, yaml = io.StringIO(), YAML(typ="safe", pure=True)
    yaml.sort_base_mapping_type_on_output = False
    yaml.dump(keys, text)
    path.write_text(text.getvalue())
    return path


def with_sites(keys: dict, sites: int, vessels: int, *, distinct: bool = False, **changes: object) -> dict:
    """A larger farm gets more vessels, or it would only measure a queue. `distinct` sites share no wind or waves."""
    (site,) = keys["sites"].values()
    strategies = {
        name: {"vessels": {vessel: hire | {"count": vessels} for vessel, hire in strategy["vessels"].items()}}
        for name, strategy in keys["strategies"].items()
    }
    by_name = {f"site {number}": site | changes for number in range(sites)}
    for number, its in enumerate(by_name.values() if distinct else ()):
        its["hub_height_m"] += number / 2
        its["weather"] = its["weather"] | {"wave_scale": its["weather"]["wave_scale"] - number / 500}
    return keys | {"sites": by_name, "strategies": strategies, "transit_hours": 12}
