"""Writes tests/fixtures/series with other people's encoders: tifffile, Pillow, pillow-heif."""
from pathlib import Path

import numpy as np
import pillow_heif
import tifffile
from PIL import Image

FOLDER = Path(__file__).parent.parent / "fixtures" / "series"
pillow_heif.register_heif_opener()


def stack(name, axes, sizes, ome=False, **metadata):
    """The first channel and slice of instant t has the level 10 t, and every other page 200."""
    pages = np.full(sizes + (2, 5) + (3,) * axes.endswith("S"), 200, np.uint8)
    time = next(axis for axis in "TZC" if axis in axes)
    for t in range(sizes[axes.index(time)]):
        pages[tuple(t if axis == time else 0 for axis in axes[:len(sizes)])] = 10 * t
    tifffile.imwrite(FOLDER / f"{name}.tif", pages, imagej=not ome, ome=ome,
                     photometric="rgb" if axes.endswith("S") else "minisblack", metadata={"axes": axes, **metadata})


stack("imagej-tzc", "TZCYX", (3, 2, 2), finterval=250, tunit="\\u00B5s")
stack("imagej-zc", "ZCYX", (3, 2), finterval=2, tunit="hours")
stack("imagej-channels", "CYX", (9,))
stack("ome-tcz", "TCZYX", (3, 2, 2), True, TimeIncrement=40, TimeIncrementUnit="µs")
stack("ome-ct", "CTYX", (2, 3), True, TimeIncrement=0.5)
stack("ome-rgb", "TYXS", (3,), True, TimeIncrement=20, TimeIncrementUnit="ms")

# Summer time ends between the second photo and the third.
for level, (name, time, fraction, zone) in enumerate([
    ("d.jpg", "02:59:58", "5", "+02:00"), ("c.heic", "02:59:58", "75", "+02:00"),
    ("b.png", "02:00:01", "025", "+01:00"), ("a.tif", "02:01:00", "0", "+01:00"),
]):
    exif = Image.Exif()
    exif[0x8769] = {0x9003: f"2025:10:26 {time}", 0x9291: fraction, 0x9011: zone}
    (FOLDER / "exif").mkdir(exist_ok=True)
    Image.new("L", (16, 16), 50 * level).save(FOLDER / "exif" / name, exif=exif.tobytes())
