from pathlib import Path

import pytest

from myoflash import tools


@pytest.mark.parametrize("flags", [[], ["-DMYO_NARROW"]], ids=["wide", "cortex-m0"])
def test_integer_helpers_agree_with_wide_arithmetic(flags, tmp_path):
    sources = [Path(__file__).with_name("sweep_fixed.c")]
    sources += [tools.ROOT / "csrc/dsp" / name for name in ("fixed.c", "tables.c")]
    checks = ["-fsanitize=undefined", "-fno-sanitize-recover=all"]
    tools.run(tools.find("cc"), "-O1", *checks, *flags, *sources, "-lm", "-o", tmp_path / "sweep")
    assert tools.run(tmp_path / "sweep") == "all agree\n"
