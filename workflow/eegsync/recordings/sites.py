"""The names of scalp sites, and their one fixed order: front to back, then left to right."""

from collections.abc import Iterable
from itertools import combinations

from eegsync.errors import did_you_mean

OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
EARS = ("A1", "A2", "M1", "M2")

_ROWS = (
    *("N", "NFp", "Fp", "AFp", "AF", "AFF", "F", "FFC", "FC", "FCC"),
    *("C", "CCP", "CP", "CPP", "P", "PPO", "PO", "POO", "O", "OI", "I"),
)
_SHORT_ROWS = {"N", "NFp", "Fp", "O", "OI", "I"}
_GRID_ROWS = ("AF", "F", "FC", "C", "CP", "P", "PO")


def _row(row: str) -> list[str]:
    """One row of the 10-05 system (Oostenveld and Praamstra 2001). From 7 outward, C becomes T."""
    widest = 2 if row in _SHORT_ROWS else 10

    def name(number: int, half: str) -> str:
        letters = row.replace("C", "T") if number >= 7 else row
        return f"{letters}{number}{half}"

    left = [name(number, half) for number in range(widest - 1, 0, -2) for half in ("", "h")]
    right = [name(number, half) for number in range(2, widest + 1, 2) for half in ("h", "")]
    return [*left, f"{row}z", *right]


SITES = tuple(site for row in _ROWS for site in _row(row) if site != "Nz")
_RANK = {site: rank for rank, site in enumerate(SITES)}
_BY_UPPER = {site.upper(): site for site in SITES} | OLD_NAMES


def site_named(name: str) -> str | None:
    """Today's name of a site in any letter case ("t3" is T7), or None if it is no scalp site."""
    return _BY_UPPER.get(name.strip().upper())


def electrode_named(name: str) -> str | None:
    """Today's name of a scalp site or an ear in any letter case, or None if it is neither."""
    upper = name.strip().upper()
    return upper if upper in EARS else site_named(name)


def no_site(name: str) -> str:
    """What to say of a name that `site_named` does not know."""
    return f'"{name}" is no electrode of the 10-05 system.{did_you_mean(name, SITES)}'


def _sort_key(site: str) -> tuple[int, str, int, str]:
    letters = site.strip("#0123456789")
    # Among names with the same letters, the shorter has the smaller number: E2 comes before E10.
    return _RANK.get(site, len(_RANK)), letters, len(site.strip("#")), site


def in_order(sites: Iterable[str]) -> list[str]:
    """The sites in the fixed order. A net's numbered sites come last, by their letters and then their numbers."""
    return sorted(sites, key=_sort_key)


def grid_neighbours(site: str) -> list[str]:
    """The four sites around one of the 10-10 grid: C5 has FC5, CP5, T7 and C3. A site on the grid's rim has none."""
    grid = [[name for name in _row(row) if not name.endswith("h")] for row in _GRID_ROWS]
    for y, row in enumerate(grid[1:-1], 1):
        if site in row[1:-1]:
            x = row.index(site)
            return [grid[y - 1][x], grid[y + 1][x], row[x - 1], row[x + 1]]
    return []


def pairs_of(sites: Iterable[str]) -> list[tuple[str, str]]:
    """Each pair once, in the order in which the measures return them for signals with these sites as rows.

    Examples
    --------
    >>> pairs_of(["Fz", "Cz", "Pz"])
    [('Fz', 'Cz'), ('Fz', 'Pz'), ('Cz', 'Pz')]
    """
    return list(combinations(sites, 2))
