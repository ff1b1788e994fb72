"""Tables 1 and 7: the cohort's value of each cell of the Periodicity Table, beside its value under each null."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from eegsync.group.findings import Findings
from eegsync.papers.kaiser.cells import CELLS, COLUMNS, TABLE1, TABLE7
from eegsync.papers.kaiser.cohort_values import Reader
from eegsync.stats.estimates import mean_of
from eegsync.stats.surrogates import NULLS


def _cells_with_rows(read: Reader, read_nulls: Reader, band: str) -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame]]:
    """Yield each cell's name, its rows, and its rows under the nulls. A cell of one band is read in `band` alone.

    Cells that take the same bands share a pass over the files. A directed cell is so large that it is read by itself.
    """
    batches = defaultdict(list)
    for name, cell in CELLS.items():
        batches[name if cell.measure.symmetry == "directed" else cell.measure.bands].append(name)
    for batch, names in batches.items():
        wanted = {"measure": names}
        if batch in ("one", "share"):
            wanted["band"] = [band]
        rows = read(**wanted)
        null_rows = read_nulls(**wanted)
        for name in names:
            yield name, rows[rows["measure"] == name], null_rows[null_rows["measure"] == name]


def _known_values(name: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Drop the rows without a value, and the site and global means that stand under the name of a cell of pairs."""
    needed = ["value", "site_b"] if CELLS[name].measure.of == "pair" else ["value"]
    return rows.dropna(subset=needed)


def _in_bands(rows: pd.DataFrame, bands: pd.Series) -> pd.DataFrame:
    """Keep the rows whose columns `band` and `band_b` are as in `bands`, as far as that has them."""
    return rows[(rows[bands.index] == bands).all(axis=1)]


def _by_subject(name: str, rows: pd.DataFrame) -> tuple[pd.Series, str]:
    """Summarise a cell over each subject's sites or pairs, and say which summary that is."""
    summary = "mean"
    if CELLS[name].measure.unit == "%" and len(rows):
        # The sites' shares add up to 100, so their mean says nothing.
        highest_site = rows.groupby("site_a", observed=True)["value"].mean().idxmax()
        rows = rows[rows["site_a"] == highest_site]
        summary = f"at {highest_site}, the highest"
    elif CELLS[name].measure.unit == "degrees" or CELLS[name].measure.symmetry == "antisymmetric":
        rows = rows.assign(value=rows["value"].abs())
        summary = "mean of absolute values"
    means = rows.groupby("subject", observed=True)["value"].mean()
    return means.set_axis(means.index.astype(str)).sort_index(), summary


def _cohort_value(name: str, rows: pd.DataFrame, null_rows: pd.DataFrame) -> dict[str, Any]:
    """Give a cell's mean and standard deviation over subjects, in the first choice of bands that it has.

    Beside them stand the mean under each null, and the p of a paired t test against it.
    """
    cell = CELLS[name]
    known_rows = _known_values(name, rows)
    if known_rows.empty:
        return {"measure": name, "unit": cell.measure.unit, "n": 0}
    bands = known_rows[["band", "band_b"]].iloc[0].dropna()
    subject_means, summary = _by_subject(name, _in_bands(known_rows, bands))
    table_row = {
        "measure": name,
        "bands": ", ".join(bands),
        "summary": summary,
        "value": subject_means.mean(),
        "sd": subject_means.std(),
        "unit": cell.measure.unit,
        "n": len(subject_means),
    }
    known_null_rows = _in_bands(_known_values(name, null_rows), bands)
    for null in NULLS:
        null_means, _ = _by_subject(name, known_null_rows[known_null_rows["null"] == null])
        table_row[f"{null}_null"] = null_means.mean()
        table_row[f"p_{null}"] = mean_of(subject_means - null_means).p
    return table_row


def _layout_of_table7() -> list[tuple[str, str, str, str, str]]:
    """List each cell's name after its row and its column, as TABLE1 does."""
    layout = []
    for row, cells in TABLE7.items():
        for column, cell in zip(COLUMNS, cells, strict=True):
            layout.append((*row, *column, cell.name))
    return layout


def analyse(findings: Findings, read: Reader, read_nulls: Reader, band: str) -> None:
    """Add Tables 1 and 7. The cells of one band are shown in `band`."""
    cohort_values = {
        name: _cohort_value(name, rows, null_rows) for name, rows, null_rows in _cells_with_rows(read, read_nulls, band)
    }
    for table_name, layout in (("table1", TABLE1), ("table7", _layout_of_table7())):
        labels = pd.DataFrame(layout, columns=["frequencies", "property", "sites", "kind", "cell"])
        numbers = pd.DataFrame([cohort_values[name] for name in labels["cell"]])
        findings.tables[table_name] = labels.drop(columns="cell").join(numbers)
