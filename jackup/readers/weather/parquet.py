"""Weather in a Parquet table, as WOMBAT keeps it."""

from functools import partial
from pathlib import Path

import numpy as np

from jackup.errors import InputError, suggest
from jackup.readers.weather.contents import Contents, WeatherColumn
from jackup.readers.weather.options import NotInFileError, RecordOptions, option
from simulators.inputs import FloatArray

SIGNATURE = b"PAR1"


def open_parquet(path: Path, options: RecordOptions, most_rows: int) -> Contents:
    """Times with a zone are read in UTC."""
    try:
        import polars
    except ImportError:
        raise InputError(f"{path}: reading Parquet needs polars. Run: pip install polars") from None
    try:
        with path.open("rb") as file:
            table = polars.read_parquet(file, n_rows=most_rows + 1)
    except (polars.exceptions.PolarsError, polars.exceptions.PanicException, OSError):
        raise InputError(f"{path}: this Parquet file is damaged or cut short. Copy it again.") from None
    clocks = [name for name, kind in table.schema.items() if kind == polars.Datetime]
    if options.time_column and options.time_column not in clocks:
        fault = f"there is no column of times '{options.time_column}'. {suggest(options.time_column, clocks)}"
        raise NotInFileError(f"{path}: {fault}", "time_column")
    if not options.time_column and len(clocks) != 1:
        fix = f"Name one with {option('time_column')}." if clocks else "Save the times as timestamps."
        raise InputError(f"{path}: this has {len(clocks)} columns of times. {fix}")

    def place(name: str, row: int | None) -> str:
        return f"{path}, {'' if row is None else f'row {row + 1}, '}column '{name}'"

    def values(name: str) -> FloatArray:
        return np.array(table[name].cast(polars.Float64).to_numpy(), float)

    clock = options.time_column or clocks[0]
    times = table[clock].to_numpy().astype("datetime64[s]")
    if np.isnat(times).any():
        raise InputError(f"{place(clock, int(np.isnat(times).argmax()))}: this has no time. Remove the row.")
    numeric = [name for name, kind in table.schema.items() if kind.is_numeric()]
    columns = (WeatherColumn(name, partial(values, name), partial(place, name)) for name in numeric)
    return Contents(path, times, tuple(columns), ())
