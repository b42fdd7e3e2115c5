from datetime import datetime, timedelta

import numpy as np
import pytest

from jackup import InputError
from jackup.readers.weather.load import read_record
from jackup.readers.weather.options import record_source

polars = pytest.importorskip("polars")
TIMES = [datetime(2001, 1, 1) + timedelta(hours=hour) for hour in range(4)]


def read(path):
    return read_record(record_source(path, {}), path.parent, ("wind_ms", "wave_m"))


def test_a_parquet_table_is_read_by_its_names_and_a_null_is_no_calm_sea(tmp_path):
    columns = {
        "index": range(4),
        "datetime": TIMES,
        "windspeed": [7, 8, 9, 6],
        "waveheight": [1, None, 1.5, 2],
    }
    polars.DataFrame(columns, strict=False).write_parquet(path := tmp_path / "weather.pqt")
    record = read(path)
    assert record.times.tolist() == TIMES
    assert record.values["wind_ms"].tolist() == [7, 8, 9, 6]
    np.testing.assert_array_equal(record.values["wave_m"], [1, np.nan, 1.5, 2])


def test_a_parquet_file_that_is_cut_short_or_has_no_times_is_refused(tmp_path):
    polars.DataFrame({"windspeed": [7.0, 8.0]}).write_parquet(path := tmp_path / "weather.pqt")
    with pytest.raises(InputError, match="0 columns of times"):
        read(path)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="damaged or cut short"):
        read(path)
