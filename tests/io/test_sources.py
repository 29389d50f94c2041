"""What a caller may hand in to be read."""

import io

import pytest
from helpers.support import PLANT

import gzmilp


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_an_open_file(tmp_path, suffix):
    instance, path = gzmilp.read(PLANT), tmp_path / f"i{suffix}"
    gzmilp.write(instance, path)
    with path.open("rb" if suffix == ".xlsx" else "r") as file:
        assert gzmilp.read(file) == gzmilp.read(io.BytesIO(path.read_bytes())) == instance
        assert not file.closed
    with pytest.raises(gzmilp.InputError, match=f"i{suffix}: it cannot be read"):
        gzmilp.read(file)
