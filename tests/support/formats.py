"""Writers for the formats that MNE reads but does not write."""

import struct
from datetime import UTC, datetime, timedelta

import edfio
import mne
import numpy as np
from scipy.io import savemat

from eegsync.recordings.positions import on_sphere
from support.making import TEN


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


def write_neuroscan(path, signals, labels=TEN, width=2, count=None, events=(), table_type=2):
    """`events` are (sample, code, flags). The positions of the electrodes are left at zero."""
    step = 0.1 if width == 2 else 0.001
    setup, start = bytearray(900 + 75 * len(labels)), 900 + 75 * len(labels)
    samples = np.rint(signals.T / step).astype(f"<i{width}").tobytes()
    struct.pack_into("<H4xH", setup, 370, len(labels), 128)
    struct.pack_into("<i", setup, 864, signals.shape[1] if count is None else count)
    struct.pack_into("<i", setup, 886, start + len(samples))
    for index, label in enumerate(labels):
        struct.pack_into("<10s49xf8xf", setup, 900 + 75 * index, label.encode(), 204.8, step)
    table = b"".join(
        struct.pack("<HxBi11x", code, flags, at if table_type == 3 else start + at * width * len(labels))
        for at, code, flags in events
    )
    path.write_bytes(setup + samples + struct.pack("<Bii", table_type, len(table), 0) + table)
    return path


def write_mff(path, *segments, pause_s=0, events=()):
    """A net of 32, whose last channel is its reference. `events` are (onset, duration, code), in seconds."""
    from mffpy.writer import BinWriter, Writer

    samples, file = BinWriter(sampling_rate=125), Writer(str(path))
    for index, segment in enumerate(segments):
        samples.add_block(segment.astype(np.float32), offset_us=round(1e6 * pause_s) if index else None)
    started = datetime(2020, 1, 1, tzinfo=UTC)
    file.addxml("fileInfo", recordTime=started)
    if events:
        track = [
            {"beginTime": started + timedelta(seconds=onset_s), "duration": round(1e6 * duration_s), "code": code}
            for onset_s, duration_s, code in events
        ]
        file.addxml("eventTrack", name="marks", trackType="EVNT", events=track)
    file.add_coordinates_and_sensor_layout("HydroCel GSN 32 1.0")
    file.addbin(samples)
    file.write()
    return path


def write_curry(path, signals, labels=TEN, sites=None):
    """The channels lie at `sites`, or at their labels. Curry's x points left and its y back."""
    points_mm = on_sphere(sites or labels) * [-90, -90, 90]
    signals.T.astype("<f4").tofile(path)
    keys = {"DataByteOrder": "INTEL", "DataSampOrder": "SAMP", "AmplifierInfo": "none", "DataFormat": 6}
    keys |= {"NumSamples": signals.shape[1], "NumTrials": 1, "NumChannels": len(labels), "TriggerOffsetUsec": 0}
    keys |= {"SampleTimeUsec": 1e6 / 128, "SampleFreqHz": 128}
    keys |= {f"Start{part}": 1 for part in ("Year", "Month", "Day", "Hour", "Min", "Sec", "Millisec")}
    lines = ["DATA_PARAMETERS START", *(f"\t{key} = {value}" for key, value in keys.items()), "DATA_PARAMETERS END"]
    lines += ["DEVICE_PARAMETERS START", "\tDataUnit = uV", f"\tNumChanThisGroup = {len(labels)}"]
    lines += ["DEVICE_PARAMETERS END"]
    for name, rows in (("LABELS", labels), ("SENSORS", ["\t".join(map(str, point)) for point in points_mm])):
        lines += [f"{name} START", f"{name} END", f"{name} START_LIST", *rows, f"{name} END_LIST", ""]
    path.with_suffix(".cdt.dpa").write_text("\n".join(lines))
    return path


def write_nihon(path, blocks, codes):
    """An .EEG of 200 Hz with a pause between the blocks. `codes` number the electrodes, from 0 for Fp1."""
    content = bytearray(0x17FE)
    content[:16] = content[0x81:0x91] = b"EEG-1100A V01.00"
    struct.pack_into("<BI", content, 0x91, 1, 0x400)
    content[0x400 + 17] = len(blocks)
    for index, block in enumerate(blocks):
        struct.pack_into("<I", content, 0x400 + 18 + 20 * index, len(content))
        content += struct.pack("<B25xHI6xB", 1, 200, block.shape[1] // 20, len(codes))
        content += b"".join(struct.pack("<B9x", code) for code in codes)
        with_marks = np.vstack([block, np.zeros(block.shape[1])])
        content += np.rint(with_marks.T * 2**16 / 6400 + 2**15).astype("<u2").tobytes()
    path.write_bytes(content)
    return path


def xdf_stream(name, rows, times_s, sfreq=0, labels=(), stream_type="EEG", unit="microvolts", clock_offset_s=0.0):
    """A stream's chunks, as (tag, content). A row is a sample: numbers, or one text."""
    is_text = isinstance(rows[0], str)
    channels = "".join(f"<channel><label>{label}</label><unit>{unit}</unit></channel>" for label in labels)
    header = (
        f"<info><name>{name}</name><type>{stream_type}</type><nominal_srate>{sfreq}</nominal_srate>"
        f"<channel_count>{1 if is_text else len(rows[0])}</channel_count>"
        f"<channel_format>{'string' if is_text else 'float32'}</channel_format>"
        f"<desc><channels>{channels}</channels></desc></info>"
    )
    chunks = [(2, header.encode())]
    for first in range(0, len(rows), 256):
        samples = [
            struct.pack("<Bd", 8, time_s - clock_offset_s)
            + (bytes([1, len(row)]) + row.encode() if is_text else np.asarray(row, "<f4").tobytes())
            for row, time_s in zip(rows[first : first + 256], times_s[first : first + 256], strict=True)
        ]
        chunks.append((3, struct.pack("<BI", 4, len(samples)) + b"".join(samples)))
    return [*chunks, (4, struct.pack("<dd", times_s[0] - clock_offset_s, clock_offset_s))]


def write_xdf(path, *streams):
    header = b"<info><version>1.0</version><datetime>2023-05-04T10:00:00+0200</datetime></info>"
    content = b"XDF:" + struct.pack("<BIH", 4, len(header) + 2, 1) + header
    for number, chunks in enumerate(streams, 1):
        content += b"".join(struct.pack("<BIHI", 4, len(body) + 6, tag, number) + body for tag, body in chunks)
    path.write_bytes(content)
    return path


def write_epochs(path, signals, seconds, names=("cue",), before_s=0.0, labels=TEN):
    """As EEGLAB or as MNE saves them, by the file's name. The epochs take the names in turn."""
    length = round(128 * seconds)
    n = signals.shape[1] // length
    signals, kinds = signals[:, : n * length], np.arange(n) % len(names)
    if path.suffix == ".set":
        events = [(names[kind], index * length + 128 * before_s + 1.0) for index, kind in enumerate(kinds)]
        times = {"xmin": -before_s, "xmax": (length - 1) / 128 - before_s}
        return write_eeglab(path, signals, events, labels, trials=n, pnts=length, **times)
    events = np.column_stack([2 * length * np.arange(1, n + 1), 0 * kinds, kinds])
    info, codes = mne.create_info(list(labels), 128, "eeg"), {name: code for code, name in enumerate(names)}
    mne.EpochsArray(np.split(1e-6 * signals, n, axis=1), info, events, -before_s, codes).save(path)
    return path
