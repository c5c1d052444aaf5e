"""Writes tests/fixtures/stacks with other people's encoders: tifffile, imagecodecs, pillow-heif."""
from pathlib import Path

import numpy as np
import pillow_heif
import tifffile
from PIL import Image

FOLDER = Path(__file__).parent.parent / "fixtures" / "stacks"
y, x = np.mgrid[:18, :21]
grey = np.array([(11 * x + 2 * y + 20 * page) % 256 for page in range(3)], np.uint8)
deep, rgb = grey.astype(np.uint16), np.stack([grey] * 3, -1)


def tiff(name, pages, photometric="minisblack", **how):
    tifffile.imwrite(FOLDER / f"{name}.tif", pages, photometric=photometric, **how)


tiff("12-in-16-lzw", deep * 16, compression="lzw", predictor=True)
tiff("16-big-endian", deep * 257, byteorder=">", rowsperstrip=1)
tiff("10-bigtiff-deflate", deep * 4, bigtiff=True, compression="zlib")
tiff("12-packed", deep * 16, bitspersample=12)
tiff("8-tiled-white-is-zero", 255 - grey, "miniswhite", tile=(16, 16), compression="packbits")
tiff("8-rgb-planar", np.moveaxis(rgb, -1, 1), "rgb", planarconfig="separate", compression="lzw")
tiff("imagej-one-directory", deep * 64, imagej=True, byteorder=">", truncate=True,
     metadata={"axes": "TYX", "finterval": 0.002})
tiff("rare", deep * 4, byteorder=">", compression="lzw", predictor=True)

# Six tiles, and a white patch in the stored picture's top left corner.
photo = np.zeros((96, 160, 3), np.uint8)
photo[:16, :80] = 255
for orientation in (1, 6):
    exif = Image.Exif()
    exif[274] = orientation
    pillow_heif.from_bytes("RGB", (160, 96), photo.tobytes()).save(
        FOLDER / f"orientation-{orientation}.heic", exif=exif.tobytes(), tile_size=64, quality=80)
