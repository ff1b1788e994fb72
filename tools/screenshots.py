"""The manual's pictures, from the tutorial and the worked examples. An argument names the tutorial's results."""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

from support import tutorial
from support.browser import opened
from support.making import ROOT

IMAGES, SIZE = ROOT / "docs/images", (1100, 800)
EXPLORED = {"measure": "dwPLI", "band": "alpha", "selection": "closing", "pair": "F7–Pz"}


def save(png, name):
    """With 256 colours, a third of the size."""
    Image.open(io.BytesIO(png)).convert("RGB").quantize(256, Image.FASTOCTREE).save(IMAGES / name, optimize=True)


def photograph(results):
    IMAGES.mkdir(exist_ok=True)
    with opened(results / "report.html", SIZE) as page:
        save(page.screenshot(), "report.png")
        explorer = page.locator("#explorer")
        explorer.scroll_into_view_if_needed()
        for name, choice in EXPLORED.items():
            field = explorer.locator(f"select[name={name}]")
            field.select_option(field.locator("option", has_text=choice).first.get_attribute("value"))
            page.wait_for_timeout(1500)
        save(explorer.screenshot(), "explorer.png")
    with opened(results / "qc.html", SIZE) as page:
        save(page.locator("#recording-1").screenshot(), "qc.png")


if __name__ == "__main__":
    if sys.argv[1:]:
        photograph(Path(sys.argv[1]).resolve())
    else:
        with tempfile.TemporaryDirectory() as folder:
            tutorial.follow(tutorial.PAGE.read_text(), Path(folder))
            photograph(Path(folder) / "results/eyes")
        for name, text in tutorial.EXAMPLES.items():
            with tempfile.TemporaryDirectory() as folder:
                tutorial.follow(text, Path(folder))
                save(Path(folder, tutorial.figure_of(name)).read_bytes(), f"{name}.png")
