from myoflash import tools
from support import ROOT

SCRIPT = """
import gc, os, vfs
from myo import store

class Flash:
    '''Loses power in its `cut`-th write, leaving half of it done.'''
    def __init__(self, size, data=None):
        self.size, self.data, self.cut = size, bytearray(data or b"\\xff" * 64 * size), -1
    def readblocks(self, block, into, offset=0):
        at = block * self.size + offset
        into[:] = self.data[at : at + len(into)]
    def writeblocks(self, block, data, offset=0):
        if self.cut == 0:
            return -5
        self.cut -= 1
        at, data = block * self.size + offset, bytes(data)
        data = data[: len(data) // 2] if self.cut == 0 else data
        self.data[at : at + len(data)] = data
    def ioctl(self, operation, block):
        if operation == 6:
            self.writeblocks(block, b"\\xff" * self.size)
        return {4: 64, 5: self.size}.get(operation, 0)

def using(system, flash, action):
    vfs.mount(system(flash), "/f")
    os.chdir("/f")
    try:
        return action()
    except OSError:
        return None
    finally:
        os.chdir("/")
        vfs.umount("/f")

for system, size in (vfs.VfsLfs2, 4096), (vfs.VfsFat, 512):
    flash = Flash(size)
    system.mkfs(flash)
    for version in range(1, 5):
        seen = []
        for cut in range(12):
            trial = Flash(size, flash.data)
            trial.cut = cut
            using(system, trial, lambda: store.save(7, [[0, version, 99]]))
            gc.collect()  # files left open try to write as they are collected
            trial = Flash(size, trial.data)
            levels = using(system, trial, lambda: store.load(7))
            seen.append(levels[0][1] if levels else 0)
        print(version, *sorted(set(seen)))
        flash = trial
"""


def test_power_lost_at_any_write_leaves_the_old_calibration_or_the_new(tmp_path):
    """On littlefs, as on a Pico, and on FAT, as on a pyboard."""
    (tmp_path / "script.py").write_text(SCRIPT)
    path = {"MICROPYPATH": str(ROOT / "device")}
    printed = tools.run(tools.find("micropython"), "script.py", cwd=tmp_path, env=path)
    results = [line for line in printed.splitlines() if line[0].isdigit()]  # less failed closes
    assert results == 2 * [f"{new} {new - 1} {new}" for new in range(1, 5)]
