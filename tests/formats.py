"""Writers for the formats that MNE reads but does not write."""

import edfio
import numpy as np
from scipy.io import savemat

from making import TEN


def patched(path, offset, field):
    content = bytearray(path.read_bytes())
    content[offset : offset + len(field)] = field
    path.write_bytes(content)
    return path


def write_bdf(path, signals, labels=TEN, status=None):
    channels = [
        edfio.BdfSignal(x + 30_000, 128, label=site, physical_dimension="uV")
        for x, site in zip(signals, labels, strict=True)
    ]
    if status is not None:
        channels.append(edfio.BdfSignal(status, 128, label="Status", physical_range=(-(2**23), 2**23 - 1)))
    edfio.Bdf(channels).write(path)
    return path


def write_eeglab(path, signals, events=(), labels=TEN, **fields):
    signals.T.astype("<f4").tofile(path.with_suffix(".fdt"))
    fields = {
        "nbchan": len(labels),
        "pnts": signals.shape[1],
        "trials": 1,
        "srate": 128.0,
        "xmin": 0.0,
        "data": f"{path.stem}.fdt",
        "chanlocs": np.rec.fromarrays([labels], names="labels"),
        "event": np.rec.fromrecords(events, names="type,latency") if events else [],
    } | fields
    savemat(path, {"EEG": fields}, appendmat=False)
    return path


def write_markers(header, *markers):
    """BrainVision's, each as "type,description,position,length,channel"."""
    lines = [
        "Brain Vision Data Exchange Marker File, Version 1.0",
        "[Common Infos]",
        "Codepage=UTF-8",
        "[Marker Infos]",
    ]
    lines += [f"Mk{number}={marker}" for number, marker in enumerate(markers, 1)]
    header.with_suffix(".vmrk").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return header
