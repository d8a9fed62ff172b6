import sys
from pathlib import Path

from myoflash import tools


def test_a_short_seeded_run_of_libfuzzer_finds_nothing(tmp_path):
    tools.find("clang")
    script = Path(__file__).with_name("fuzz_profile.py")
    assert "Done 1500 runs" in tools.run(
        sys.executable, script, "-seed=1", "-runs=1500", cwd=tmp_path
    )
