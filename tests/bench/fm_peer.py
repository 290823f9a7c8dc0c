"""The FM assignment as a student would do it with NumPy and Matplotlib: the peer of `synthlab fm`."""

import sys
import wave
from pathlib import Path

import matplotlib
import numpy as np

matplotlib.use("Agg")
import matplotlib.pyplot as plt  # noqa: E402

FS = 44100
KEYS = [40, 40, 47, 47, 49, 49, 47, 45, 45, 44, 44, 42, 42, 40]


def note(f0: float, seconds: float, ratio: float, index: float) -> np.ndarray:
    t = np.arange(round(seconds * FS)) / FS
    envelope = np.minimum(100 * t**2, 1) * np.exp(-220.5 * np.maximum(t - 0.95 * seconds, 0))
    return envelope * np.cos(2 * np.pi * f0 * t + index * np.exp(-10 * t) * np.sin(2 * np.pi * ratio * f0 * t))


def write_case(out: Path, name: str, ratio: float, index: float) -> None:
    y = np.concatenate(
        [note(440 * 2 ** ((key - 49) / 12), 1 if i % 7 == 6 else 0.5, ratio, index) for i, key in enumerate(KEYS)]
    )
    with wave.open(str(out / f"{name}.wav"), "wb") as audio:
        audio.setparams((1, 2, FS, 0, "NONE", ""))
        audio.writeframes(np.round(y * 32767).astype("<i2").tobytes())
    figure, axes = plt.subplots(figsize=(9.6, 4.4))
    power, hz, _, image = axes.specgram(y, NFFT=2048, noverlap=1024, Fs=FS, cmap="magma")
    axes.set(xlabel="Time (s)", ylabel="Frequency (Hz)", ylim=(0, 10000))
    figure.colorbar(image, label="Level (dB)")
    figure.savefig(out / f"{name}.png")
    np.savetxt(out / f"{name}.csv", 10 * np.log10(power[hz <= 10000] + 1e-20), fmt="%.1f", delimiter=",")


for case in [("D", 1, 5), ("E", 2 / 3, 15), ("F", 7 / 5, 15)]:
    write_case(Path(sys.argv[1]), *case)
