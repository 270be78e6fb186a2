"""What the host tests share. The references come from NumPy, SciPy and libsndfile."""

import json
import struct
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy.signal import fftconvolve

RATE = 48_000
ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
PANTHEON = SHARED / "irs" / "The Pantheon Optimal.wav"
EXACT = ("--set", "mix=100", "--set", "normalize=off")
CLASS_ID = b"ApseConvolution1".hex().upper().encode()

# One row for each channel.
Samples = NDArray[np.floating[Any]]


@dataclass
class Release:
    """The release archive, unpacked outside the checkout."""

    folder: Path

    @property
    def vst3(self) -> str:
        return str(self.folder / "Apse.vst3")

    @property
    def surround_vst3(self) -> str:
        return str(self.folder / "Apse Surround.vst3")

    @property
    def command(self) -> Path:
        return self.folder / "apse"

    def run(self, *args: str | Path) -> str:
        return subprocess.check_output([self.command, *args], text=True)

    def render(self, folder: Path, signal: Samples, *args: str | Path) -> Samples:
        """As long as the signal."""
        soundfile.write(folder / "in.wav", signal.T, RATE, "FLOAT")
        self.run("render", "-i", folder / "in.wav", "-o", folder / "out.wav", *args)
        return read(folder / "out.wav")[:, : signal.shape[1]]

    def preset(self, folder: Path, *args: str | Path) -> str:
        self.run("preset", "-o", folder / "test.vstpreset", *args)
        return str(folder / "test.vstpreset")


def read(path: Path) -> Samples:
    return np.asarray(soundfile.read(path, always_2d=True)[0].T)


def decoded(
    release: Release, file: Path, folder: Path, *options: str, rate: int | None = None
) -> Samples:
    """The file's samples as the command reads them, through an IR that changes nothing."""
    output = folder / "out.wav"
    soundfile.write(folder / "unit.wav", [1.0], rate or soundfile.info(file).samplerate, "FLOAT")
    release.run(
        "convolve", "-i", file, "-r", folder / "unit.wav", "-o", output, "--gain", "none", *options
    )
    return read(output)


def noise(frames: int, channels: int = 2) -> Samples:
    return np.random.default_rng(1).uniform(-0.1, 0.1, (channels, frames)).astype(np.float32)


def convolved(signal: Samples, response: Samples) -> Samples:
    """As long as the signal."""
    whole = fftconvolve(signal.astype(np.float64), response, axes=1)
    return np.asarray(whole[:, : signal.shape[1]])


def hall_in_five_one(release: Release, folder: Path, signal: Samples) -> Samples:
    """The default hall's reverb: each input's response from the command, convolved by SciPy."""
    wet = np.zeros(signal.shape)
    for channel in 0, 1, 2, 4, 5:
        click = np.zeros((6, 4 * RATE))
        click[channel, 0] = 1
        responses = release.render(folder, click, "--channels", "5.1", "--set", "mix=100")
        wet += convolved(signal[[channel] * 6], responses)
    return wet


def error_db(actual: Samples, expected: Samples) -> float:
    assert actual.shape == expected.shape
    return float(10 * np.log10(np.sum((actual - expected) ** 2) / np.sum(expected**2) + 1e-40))


def state_of(vstpreset: bytes) -> Any:
    """The plugin's state in a preset that a host wrote."""
    (listing,) = struct.unpack_from("<q", vstpreset, 40)
    offset, size = struct.unpack_from("<qq", vstpreset, vstpreset.index(b"Comp", listing) + 4)
    return json.loads(vstpreset[offset : offset + size])


def vstpreset_of(state: bytes) -> bytes:
    header = struct.pack("<4si32sq", b"VST3", 1, CLASS_ID, 48 + len(state))
    return header + state + struct.pack("<4si4sqq", b"List", 1, b"Comp", 48, len(state))
