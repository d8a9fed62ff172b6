"""Opens a page in headless Chromium."""

import os
import shutil
import tempfile

from myoflash import tools


def open_page(path):
    """The page's DOM after its scripts have run, followed by its console messages."""
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None) or tools.find("chromium")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += ["--enable-logging=stderr", "--virtual-time-budget=10000", "--dump-dom"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium refuses to start as root without it
    with tempfile.TemporaryDirectory() as profile:
        return tools.run(program, *flags, f"--user-data-dir={profile}", path.resolve().as_uri())
