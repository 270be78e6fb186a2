"""Drives JUCE's convolution. src/outside.rs describes the arguments and the output."""

import sys
import time
from pathlib import Path

import numpy as np
from pedalboard import Convolution

RATE = 48_000


def main(folder: Path, buffer: int, timed_frames: int, passes: int) -> None:
    response, signal = (
        np.fromfile(folder / name, np.float32).reshape(2, -1) for name in ("response", "input")
    )
    convolver = Convolution(response, sample_rate=RATE)
    convolver(signal, RATE, buffer_size=buffer).tofile(folder / "output")

    timed = np.resize(signal, (2, timed_frames))
    seconds = []
    for _ in range(passes):
        start = time.process_time()
        convolver(timed, RATE, buffer_size=buffer, reset=False)
        seconds.append(time.process_time() - start)
    print(min(seconds))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:5]))
