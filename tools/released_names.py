"""Add today's public names to tests/released/interface.txt: `make released-names`. No line is ever taken away."""

import tempfile

from support.interface import RELEASED, current, current_rules, released

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        lines = released() | released(rules=True) | current() | current_rules(folder)
    RELEASED.write_text("".join(f"{line}\n" for line in sorted(lines)), encoding="utf-8")
