"""Writes tests/fixtures/analysis: SciPy's answers, and a simulated trial for the examples.

Run from the project's root, with NumPy and SciPy: python3 tests/analysis/make-fixtures.py
"""
import json

import numpy as np
from scipy import integrate, interpolate, signal, stats

FOLDER = "tests/fixtures/analysis"
random = np.random.default_rng(1)


def listed(values):
    return np.round(values, 6).tolist()


def motion(t):
    return 30 * np.sin(2 * t) + 8 * np.sin(9 * t + 1) + random.normal(0, 0.5, t.size)


def reference():
    even = np.arange(240) / 30
    even_values = np.round(motion(even), 6)
    uneven = np.round(np.cumsum(random.uniform(0.01, 0.07, 120)), 6)
    uneven_values = np.round(motion(uneven), 6)
    spline = interpolate.make_smoothing_spline(
        uneven, uneven_values, w=np.gradient(uneven), lam=(2 * np.pi * 3) ** -4
    )
    numbers, peaks = np.arange(1, 13), np.round(50 + 0.2 * np.arange(12) + random.normal(0, 0.3, 12), 6)
    line = stats.linregress(numbers, peaks)
    fine = np.arange(0, 6, 1e-4)
    response = signal.step(([40], [1, 4, 40]), T=fine)[1]
    other = np.round(np.roll(even_values, 17) ** 3 / 900 + random.normal(0, 1, even.size), 6)
    phase = np.linspace(0, 2 * np.pi, 61)
    pressure, angle = 40 - 40 * np.cos(phase), 30 * (1 - np.cos(phase - 0.3)) ** 1.2
    return {
        "even": {
            "values": listed(even_values),
            "filtfilt2Hz": listed(signal.filtfilt(*signal.butter(2, 2, fs=30), even_values)),
            "peaks": signal.find_peaks(even_values, prominence=30)[0].tolist(),
            "other": listed(other),
            "pearsonAt17": stats.pearsonr(even_values[:-17], other[17:]).statistic,
        },
        "uneven": {
            "timeS": listed(uneven),
            "values": listed(uneven_values),
            "spline3Hz": listed(spline(uneven)),
            "slope3Hz": listed(spline.derivative()(uneven)),
        },
        "trend": {"y": listed(peaks), "slope": line.slope, "error": line.stderr, "sd": stats.tstd(peaks)},
        "step": {
            "at50Hz": listed(response[::200]),
            "riseS": fine[np.argmax(response > 0.9)] - fine[np.argmax(response > 0.1)],
            "overshootPercent": 100 * (response.max() - 1),
        },
        "loop": {
            "sensor": listed(pressure),
            "angle": listed(angle),
            "area": abs(integrate.trapezoid(angle, pressure)),
        },
    }


def trial():
    """Four cycles of pressure. The logger starts 0.75 s before the video, so the lag is -0.75 s."""

    def pressure(t):
        return np.where((t > 1) & (t < 9), 40 - 40 * np.cos(np.pi * (t - 1)), 0)

    t = np.arange(200) / 20
    bend = (0.7 + 0.005 * t) * pressure(t - 0.05) + random.normal(0, 0.05, t.size)
    with open(f"{FOLDER}/angles.csv", "w") as file:
        file.write("frame,time_s,status,angle_deg,bend_deg,sigma_deg,plane\n")
        for frame, (at, value) in enumerate(zip(t, bend)):
            reading = f"ok,{180 - abs(value):.4f},{value:.4f},0.05"
            file.write(f"{frame},{at:.2f},{'missing-tip,,,' if 188 <= frame < 194 else reading},reference\n")
    t = np.arange(280) / 25
    with open(f"{FOLDER}/pressure.csv", "w") as file:
        file.write("Time [s],Pressure [kPa]\n")
        for at, value in zip(t, pressure(t - 0.75) + random.normal(0, 0.1, t.size)):
            file.write(f"{at:.2f},{value:.2f}\n")


with open(f"{FOLDER}/scipy.json", "w") as file:
    file.write(json.dumps(reference(), separators=(",", ":")) + "\n")
trial()
