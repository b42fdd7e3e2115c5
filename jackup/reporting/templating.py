"""How the report and the app fill their templates."""

from jinja2 import Environment, PackageLoader, StrictUndefined


def templates_of(package: str, **shared: object) -> Environment:
    """Those in its `templates` folder, which all see `shared`. Text is escaped, and a missing value is an error."""
    environment = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= shared
    return environment
