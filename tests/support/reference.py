"""Comparing a run with the committed reference results."""

from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
REFERENCE, DEMO_CLAIMS = ROOT / "results" / "reference", ROOT / "tests/product/demo_claims.tsv"
KEPT = ("claims.tsv", "arithmetic.tsv", "answers.tsv", "*/tables/*.tsv", "**/figures/*.tsv", "**/figures/*.png")
CUBAN, OF_CUBAN = (
    REFERENCE / "cuban",
    ("claims.tsv", "kaiser/tables/table6.tsv", "kaiser/figures/age.png", "kaiser/figures/age.tsv"),
)
"""Its files may not be passed on, so only statistics of groups are kept."""

# Signals are float32, and on another processor its last bit can move a shift or a label across a threshold.
RELATIVE, OF_THE_COLUMNS_RANGE = 0.01, 0.002
# Images are compared as small colour thumbnails, in which text is a faint blur.
THUMBNAIL, MEAN_DIFFERENCE = (32, 32), 0.025


def kept_in(folder, patterns=KEPT):
    names = (file.relative_to(folder) for pattern in patterns for file in folder.glob(pattern))
    return sorted(name for name in names if name.parts[0] != CUBAN.name)


def table_differences(expected_file, found_file):
    """Numbers by the tolerances, and text exactly; a claim's reason and an answer's summary only repeat numbers."""
    expected, found = (pd.read_csv(file, sep="\t", dtype={"subject": str}) for file in (expected_file, found_file))
    if list(expected) != list(found) or len(expected) != len(found):
        yield f"{len(found)} rows of {list(found)}, not {len(expected)} of {list(expected)}"
        return
    prose = ["reason"] if "verdict" in expected else ["summary", "cautions"] if "answer" in expected else []
    for column in expected.columns.drop(prose):
        old, new = expected[column], found[column]
        if old.dtype.kind in "if" and new.dtype.kind in "if":
            # The rows of claims.tsv are in different units, so their range means nothing.
            floor = 0.002 if "verdict" in expected else OF_THE_COLUMNS_RANGE * np.nan_to_num(old.max() - old.min())
            same = np.isclose(new, old, RELATIVE, floor, equal_nan=True)
        else:
            same = (old == new) | (old.isna() & new.isna())
        for row in np.flatnonzero(~same)[:1]:
            name = f" ({expected['claim'][row]})" if "claim" in expected else ""
            yield f"{column} differs in {np.sum(~same)} rows, first in row {row + 2}{name}: {new[row]}, not {old[row]}"


def image_differences(expected_file, found_file):
    old, new = (
        np.asarray(Image.open(file).convert("RGB").resize(THUMBNAIL, Image.BOX), float)
        for file in (expected_file, found_file)
    )
    if (difference := np.abs(old - new).mean() / 255) > MEAN_DIFFERENCE:
        yield f"the image differs by {difference:.1%}"


def differences(reference, results, patterns=KEPT):
    """One line for each thing that differs."""
    expected, found = kept_in(reference, patterns), kept_in(results, patterns)
    lines = [f"{name}: {'missing' if name in expected else 'new'}" for name in sorted(set(expected) ^ set(found))]
    for name in sorted(set(expected) & set(found)):
        compare = image_differences if name.suffix == ".png" else table_differences
        lines += [f"{name}: {line}" for line in compare(reference / name, results / name)]
    return lines
