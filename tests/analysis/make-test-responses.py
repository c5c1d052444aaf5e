"""Stores how SciPy says a second-order actuator answers a sweep, stepped sines and a step."""
import json
from pathlib import Path

import numpy as np
from scipy import optimize, signal

NATURAL = 2 * np.pi * 2
ACTUATOR = ([1.2 * NATURAL**2], [1, 2 * 0.4 * NATURAL, NATURAL**2])
rng = np.random.default_rng(1)
fine = np.arange(40_000) / 1000


def trial(drive):
    """Frames at an uneven 30 fps, and a log at 50 Hz."""
    bend = signal.lsim(ACTUATOR, drive, fine)[1]
    frames = np.round(np.arange(1, 1199) * 1000 / 30 + rng.uniform(-10, 10, 1198)).astype(int)
    return {"frame_ms": frames.tolist(), "bend": bend[frames].round(3).tolist(), "log": drive[::20].round(3).tolist()}


tones = np.repeat([0.25, 0.5, 1, 2, 3, 5], [16_000, 8_000, 6_000, 4_000, 3_000, 3_000])
hz = np.geomspace(0.1, 8, 200)
response = signal.freqresp(ACTUATOR, 2 * np.pi * hz)[1]
time, step = signal.step(ACTUATOR, T=np.arange(30_000) / 10_000)
step /= 1.2
passes = lambda share: time[np.argmax(step >= share)]
gain = lambda f: abs(signal.freqresp(ACTUATOR, [2 * np.pi * f])[1][0])
Path(__file__).parents[1].joinpath("fixtures/analysis/test-responses.json").write_text(json.dumps({
    "sweep": trial(10 * signal.chirp(fine, 0.1, 40, 6, "logarithmic", -90)),
    "stepped-sines": trial(10 * np.sin(2 * np.pi * np.cumsum(tones) / 1000)),
    "hz": hz.round(5).tolist(),
    "gain": abs(response).round(5).tolist(),
    "phase_deg": np.degrees(np.unwrap(np.angle(response))).round(3).tolist(),
    "bandwidth_hz": optimize.brentq(lambda f: gain(f) - 1.2 / np.sqrt(2), 1, 8),
    "step": {
        "delayS": passes(0.5),
        "riseS": passes(0.9) - passes(0.1),
        "overshootPercent": 100 * (step.max() - 1),
        "settlingS": time[np.flatnonzero(abs(step - 1) > 0.02)[-1]],
    },
}, separators=(",", ":")) + "\n")
