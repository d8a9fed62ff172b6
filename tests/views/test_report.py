import re
from pathlib import Path

import numpy as np

from browser import open_page
from myoloop import analyze
from myoloop.views import report
from support import recording_of


def test_the_demo_report_draws_in_a_browser_with_no_network(cli):
    assert cli("demo", "--out", "demo")[0] == 0
    assert "simulated truth" in Path("demo/fatigue/report.html").read_text()
    page = open_page(Path("demo/report.html"))
    visible = re.sub(r"(?s)<script.*?</script>", "", page)
    assert "Simulated." in visible
    assert visible.count('class="bk-Figure') == visible.count("<h3>") >= 5
    assert not re.search(r"CONSOLE.*(Uncaught|[Ee]rror)", page)
    assert not re.search(r"(src|href)=\"(https?:)?//", visible)


def test_a_dead_channel_is_reported_in_words():
    page = report.render(analyze(recording_of(np.zeros(3000))))
    for words in "did not contract", "Fatigue was not judged", "with care", "is flat":
        assert words in page
