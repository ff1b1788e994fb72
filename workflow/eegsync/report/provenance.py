"""`provenance.json`: what went into a run."""

import hashlib
import platform
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from eegsync import __version__
from eegsync.declarations.settings import StudyKeys
from eegsync.store.parquet import FORMAT_VERSION

PACKAGES = (
    "snakemake",
    "numpy",
    "scipy",
    "pandas",
    "pyarrow",
    "mne",
    "mne-bids",
    "edfio",
    "numba",
    "statsmodels",
    "matplotlib",
    "seaborn",
)


def provenance(
    config: StudyKeys, checksums: Mapping[str, str], code: Iterable[str], warnings: list[str]
) -> dict[str, Any]:
    """Record the versions, the study and the inputs' checksums.

    `code` names the workflow's files. Their joint checksum tells an edited copy from the released version.
    """
    digests = sorted(hashlib.sha256(Path(file).read_bytes()).hexdigest() for file in code)
    return {
        "format_version": FORMAT_VERSION,
        "eegsync": __version__,
        "code_sha256": hashlib.sha256("".join(digests).encode()).hexdigest(),
        "python": platform.python_version(),
        "packages": {name: metadata.version(name) for name in PACKAGES},
        "study": config,
        "warnings": warnings,
        "inputs": dict(sorted(checksums.items())),
    }
