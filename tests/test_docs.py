import re

import numpy as np

from myoflash import tools
from support import ROOT, muscle_emg


def example(language):
    return re.search(rf"(?s)```{language}\n(.*?)```", (ROOT / "docs/api.md").read_text())[1]


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    emg = muscle_emg(np.repeat([0, 0.6], [200, 800]))
    rows = np.column_stack([np.arange(len(emg)) / 1000, emg])
    np.savetxt("curls.csv", rows, delimiter=",", header="time,biceps", comments="")
    exec(example("python"), {})
    contractions, fatigue = capsys.readouterr().out.split()
    assert (contractions, float(fatigue) < 8) == ("1", True)


def test_the_c_example_compiles(tmp_path):
    (tmp_path / "example.c").write_text(example("c"))
    flags = ["-Wall", "-Werror", f"-I{ROOT}/csrc/include", "-c", "example.c"]
    assert tools.run(tools.find("cc"), *flags, cwd=tmp_path) == ""
