"""Films a simulated bending actuator whose angle is known exactly.

    python render.py SCENE SEED FOLDER [DICTIONARY]

The model shares no code with the product: a pinhole camera with lens distortion, exposure time,
optical blur, shot and read noise, sRGB gamma, and a real codec through ffmpeg. World units are
millimetres; the reference markers lie in the plane z = 0 and the actuator bends parallel to it.
"""
import csv
import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

undistort = getattr(cv2, "undistortPointsIter", cv2.undistortPoints)  # one name in OpenCV 5
FPS = 30
USUAL_DICTIONARY = "DICT_4X4_50"
REFERENCE_SIDE, REFERENCE_MARKER, ACTUATOR_LENGTH = 182.0, 15.0, 110.0
SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
BLACK, WHITE, YELLOW = (0.035,) * 3, (0.80,) * 3, (0.06, 0.55, 0.70)  # linear BGR reflectance
H264 = ("mp4", "-c:v libx264 -preset veryfast -crf 20 -pix_fmt yuv420p")
MJPEG = ("avi", "-c:v mjpeg -q:v 5 -pix_fmt yuvj422p")


@dataclass(frozen=True)
class Scene:
    size: tuple = (1280, 720)
    frames: int = 120
    tilt: float = 25  # degrees between the optical axis and the plane's normal
    fill: float = 0.62  # reference square's side as a share of the image height
    marker: float = 15.0  # side of the actuator's markers
    cycles: float = 1.0  # bends per clip
    exposure: float = 0.002  # seconds
    blur: float = 0.7  # optical blur, sigma in pixels
    light: float = 1.0
    noise: float = 1.0
    k1: float = 0.0
    shake: float = 0.0  # degrees of camera sway
    shadow: bool = False
    occlusion: bool = False
    reference: bool = True  # whether the four reference markers are there
    style: str = "aruco"  # or "dots", "squares"
    codec: tuple = H264


SCENES = {
    "clean": Scene(),
    "hd": Scene(size=(1920, 1080), tilt=30),
    "webcam": Scene(size=(640, 480), tilt=30, noise=2, blur=0.8, codec=MJPEG),
    "oblique": Scene(tilt=58, fill=0.75),
    "small": Scene(marker=6.0),
    "blur": Scene(cycles=3, exposure=1 / 60),
    "dim": Scene(light=0.10, noise=2.5, shadow=True),
    "lens": Scene(k1=-0.30, fill=0.70),
    "handheld": Scene(shake=4, exposure=0.004),
    "occluded": Scene(occlusion=True),
    "bare": Scene(reference=False, tilt=30),
    "dots": Scene(reference=False, style="dots", tilt=0, marker=12),
    "squares": Scene(reference=False, style="squares", tilt=30, marker=18),
}


def marker_cells(marker_id, name=USUAL_DICTIONARY):
    """A marker with its black border and one white cell of quiet zone."""
    dictionary = cv2.aruco.getPredefinedDictionary(getattr(cv2.aruco, name))
    draw = getattr(cv2.aruco, "generateImageMarker", None) or cv2.aruco.drawMarker
    return np.pad(draw(dictionary, marker_id, dictionary.markerSize + 2) > 0, 1, constant_values=True)


def pattern(style, marker_id, dictionary=USUAL_DICTIONARY):
    """Returns is_white(u, v), where the marker's black outline spans -0.5..0.5, and its extent."""
    if style == "dots":
        return (lambda u, v: u * u + v * v < 0.25**2), 0.5
    if style == "squares":
        return (lambda u, v: np.maximum(abs(u), abs(v)) < 0.3), 0.5
    cells = marker_cells(marker_id, dictionary)
    side = len(cells) - 2

    def index(t):
        return np.clip(np.floor((t + 0.5) * side + 1).astype(int), 0, side + 1)

    return (lambda u, v: cells[index(v), index(u)]), 0.5 + 1 / side


class Camera:
    def __init__(self, scene, rng):
        width, height = scene.size
        focal = (0.62 if scene.k1 else 0.9) * width
        self.scene, self.phase = scene, rng.uniform(0, 6.28, 3)
        self.K = np.array([[focal, 0, width / 2 + 3.3], [0, focal, height / 2 - 4.1], [0, 0, 1]])
        self.D = np.array([scene.k1, -scene.k1 * 0.3, 0, 0, 0])
        distance = focal * REFERENCE_SIDE / (scene.fill * height)
        axis = rng.uniform(0, 6.28)
        tilt = np.radians(scene.tilt) * np.array([np.cos(axis), np.sin(axis), 0])
        self.R = cv2.Rodrigues(tilt)[0] @ cv2.Rodrigues(np.array([0, 0, rng.uniform(-0.1, 0.1)]))[0]
        self.shift = np.array([0.3 * distance if scene.k1 else 0, 0, distance])
        while not self.sees_whole_sheet():
            self.shift[2] *= 1.02
        pixels = np.dstack(np.meshgrid(np.arange(width), np.arange(height))).astype(np.float64)
        stop = (cv2.TERM_CRITERIA_COUNT, 30 if scene.k1 else 1, 0)
        rays = undistort(pixels.reshape(-1, 1, 2), self.K, self.D, R=None, P=None, criteria=stop)
        self.rays = rays.reshape(height, width, 2)

    def sees_whole_sheet(self):
        sheet = SQUARE * (REFERENCE_SIDE / 2 + REFERENCE_MARKER)
        seen = np.vstack([self.project(sheet, frame / FPS, 0) for frame in range(self.scene.frames)])
        return (seen > 0).all() and (seen < self.scene.size).all()

    def plane_to_ray(self, time, height):
        sway = np.radians(self.scene.shake) * np.sin(np.array([1.9, 2.7, 1.3]) * time + self.phase)
        R = cv2.Rodrigues(sway)[0] @ self.R
        return np.column_stack([R[:, 0], R[:, 1], self.shift - height * R[:, 2]])

    def project(self, points, time, height):
        rays = np.column_stack([points, np.ones(len(points))]) @ self.plane_to_ray(time, height).T
        return cv2.projectPoints(rays, np.zeros(3), np.zeros(3), self.K, self.D)[0].reshape(-1, 2)


class Actuator:
    """A constant-curvature arc that swings from bent one way, through straight, to curled."""

    HEIGHT = 8.0

    def __init__(self, scene, rng):
        self.rate = 2 * np.pi * scene.cycles * FPS / scene.frames
        self.phase, self.heading = rng.uniform(0, 6.28), rng.uniform(-0.15, 0.15)
        self.base = np.array([-52.0, -18.0]) + rng.uniform(-3, 3, 2)
        self.spin = rng.integers(0, 4, 3) * np.pi / 2 + rng.uniform(-0.1, 0.1, 3)

    def turn(self, time):
        return np.radians(65 + 100 * np.sin(self.rate * time + self.phase))

    def at(self, share, time):
        """Position and direction of the point `share` of the way from base to tip."""
        turn = self.turn(time) * share
        chord = ACTUATOR_LENGTH * share * np.sinc(turn / 2 / np.pi)
        towards = self.heading + turn / 2
        return self.base + chord * np.array([np.cos(towards), np.sin(towards)]), self.heading + turn


def bench_texture(rng):
    """A cluttered bench top, 2 pixels a millimetre, with a clear sheet in the middle."""
    texture = cv2.resize(rng.uniform(0.15, 0.45, (12, 12, 3)).astype(np.float32), (2400, 2400))
    for _ in range(500):
        box = cv2.boxPoints((rng.uniform(0, 2400, 2), rng.uniform(8, 90, 2), rng.uniform(0, 90)))
        shade = rng.uniform(0.02, 0.7) * rng.uniform(0.8, 1, 3)
        cv2.fillPoly(texture, [box.astype(np.int32)], shade.tolist())
    texture[990:1410, 990:1410] = 0.55
    return cv2.GaussianBlur(texture, (0, 0), 0.8)


def paint(image, camera, times, height, place, side, shape, rng):
    """Paints one marker, averaged over the exposure. `place(time)` is its centre and direction."""
    is_white, extent = shape
    reach = SQUARE * side * extent * 1.42
    outline = np.vstack([camera.project(place(t)[0] + reach, t, height) for t in times[[0, -1]]])
    x0, y0 = np.maximum(outline.min(0).astype(int) - 2, 0)
    x1, y1 = np.minimum(outline.max(0).astype(int) + 3, camera.scene.size)
    rays = camera.rays[y0:y1, x0:x1]
    if min(rays.shape[:2]) < 2:
        return
    down, right = np.gradient(rays, axis=(0, 1))
    covered, white = np.zeros(rays.shape[:2]), np.zeros(rays.shape[:2])
    for n, time in zip(rng.permutation(len(times)), times):
        dx, dy = (n + 0.5) / len(times) - 0.5, (n * 34 % len(times) + 0.5) / len(times) - 0.5
        to_plane = np.linalg.inv(camera.plane_to_ray(time, height))
        centre, direction = place(time)
        x, y = (cv2.perspectiveTransform(rays + dx * right + dy * down, to_plane) - centre).transpose(2, 0, 1)
        u = (x * np.cos(direction) + y * np.sin(direction)) / side
        v = (y * np.cos(direction) - x * np.sin(direction)) / side
        inside = np.maximum(abs(u), abs(v)) < extent
        covered += inside
        white += inside & is_white(u, v)
    covered, white = covered[..., None] / len(times), white[..., None] / len(times)
    patch = image[y0:y1, x0:x1]
    patch[:] = patch * (1 - covered) + white * WHITE + (covered - white) * BLACK


def render(name, seed, folder, dictionary=USUAL_DICTIONARY):
    """Writes NAME.mp4 or .avi, NAME.truth.csv and, for a distorting lens, NAME.optics.json."""
    scene, rng = SCENES[name], np.random.default_rng([seed, *name.encode()])
    camera, actuator, texture = Camera(scene, rng), Actuator(scene, rng), bench_texture(rng)
    cv2.setRNGSeed(int(rng.integers(1 << 30)))
    width, height = scene.size
    clip = Path(folder, f"{name}.{scene.codec[0]}")
    ffmpeg = subprocess.Popen(
        f"ffmpeg -v error -y -f rawvideo -pix_fmt bgr24 -s {width}x{height} -r {FPS} -i - "
        f"{scene.codec[1]}".split() + [str(clip)], stdin=subprocess.PIPE)
    corners = SQUARE * REFERENCE_SIDE / 2
    shapes = [pattern(scene.style, marker_id, dictionary) for marker_id in (8, 9, 8)]
    reference, columns = pattern("aruco", 42, dictionary), np.linspace(-1, 1, width, dtype=np.float32)
    grain, bench, truth = np.empty((height, width * 3), np.float32), None, []

    for frame in range(scene.frames):
        now = frame / FPS
        times = now + scene.exposure * ((np.arange(55) + 0.5) / 55 - 0.5)
        if bench is None or scene.shake:
            on_bench = cv2.perspectiveTransform(camera.rays, np.linalg.inv(camera.plane_to_ray(now, 0)))
            bench = cv2.remap(texture, (on_bench * 2 + 1200).astype(np.float32), None,
                              cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)
            for corner in corners if scene.reference else []:
                paint(bench, camera, times, 0, lambda _: (corner, 0), REFERENCE_MARKER, reference, rng)
        image = bench.copy()
        spine = camera.project([actuator.at(s, now)[0] for s in np.linspace(0, 1, 30)], now, Actuator.HEIGHT)
        girth = int(24 * camera.K[0, 0] / camera.shift[2])
        cv2.polylines(image, [spine.astype(np.int32)], False, YELLOW, girth)
        for share, spin, shape in zip((0, 0.5, 1), actuator.spin, shapes):
            def place(time):
                centre, direction = actuator.at(share, time)
                return centre, direction + spin
            paint(image, camera, times, Actuator.HEIGHT, place, scene.marker, shape, rng)

        hidden = scene.occlusion and 40 <= frame < 52
        if hidden:
            cv2.circle(image, tuple(map(int, spine[-1])), girth, (0.2, 0.28, 0.45), -1)
        if scene.occlusion and 70 <= frame < 100:
            cv2.circle(image, tuple(map(int, camera.project(corners[1:2], now, 0)[0])), girth, (0.2, 0.28, 0.45), -1)
        image *= scene.light
        if scene.shadow:
            image *= (0.65 + 0.35 * np.tanh(25 * (columns - 0.4 * np.sin(1.7 * now))))[None, :, None]
        image = cv2.GaussianBlur(image, (0, 0), scene.blur)
        cv2.randn(grain, 0, scene.noise)
        image += grain.reshape(image.shape) * cv2.sqrt(image * 8e-5 + 1e-6)
        encoded = cv2.pow(np.clip(image, 0, 1), 1 / 2.2)
        ffmpeg.stdin.write(cv2.convertScaleAbs(encoded, alpha=255).tobytes())
        bend = np.degrees(actuator.turn(now)) / 2
        truth.append([frame, f"{now:.6f}", f"{180 - abs(bend):.6f}", f"{bend:.6f}", int(not hidden)])

    ffmpeg.stdin.close()
    if ffmpeg.wait():
        raise RuntimeError("ffmpeg could not encode the clip")
    if scene.k1:
        optics = {"rms": 0, "dimensions": scene.size, "K": camera.K.tolist(), "D": camera.D.tolist()}
        Path(folder, f"{name}.optics.json").write_text(json.dumps(optics, indent=1))
    with open(Path(folder, f"{name}.truth.csv"), "w", newline="") as file:
        csv.writer(file).writerows([["frame", "time_s", "angle_deg", "bend_deg", "visible"], *truth])


if __name__ == "__main__":
    render(sys.argv[1], int(sys.argv[2]), *sys.argv[3:])
