# myoloop: starts the newer of two installed versions. See docs/hardware.md.
import sys


def installed() -> list[tuple[int, str]]:
    """The folders that are whole, oldest first. `ready` is written last, and says its number twice
    so that a torn write cannot pass.
    """
    found = []
    for folder in ("myo0", "myo1"):
        try:
            with open(folder + "/ready") as file:
                first, second, _ = file.read().split(".")
            if first == second:
                found.append((int(first), folder))
        except (OSError, ValueError):
            pass
    return sorted(found)


if __name__ == "__main__":
    for _, newest in installed()[-1:]:
        sys.path.insert(0, newest)
        from myo import app

        app.run(newest)
