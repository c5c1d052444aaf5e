"""A video to a table of angles, as a careful OpenCV user would write it: the peer of `track`.

    python opencv-track.py VIDEO TABLE

Ids 8, 9, 8 mark the actuator, and four of 42 a square in its plane. OpenCV may use every core.
"""
import csv
import sys

import cv2
import numpy as np

SQUARE = np.float32([[0, 0], [1, 0], [1, 1], [0, 1]])


def centre(quad):
    """Where the diagonals cross."""
    a, b, c, d = (complex(x, y) for x, y in quad.reshape(4, 2).tolist())
    point = a + (c - a) * ((b - a) / (d - b)).imag / ((c - a) / (d - b)).imag
    return point.real, point.imag


def plane_of(points):
    points = np.float32(points)
    x, y = (points - points.mean(0)).T
    return cv2.getPerspectiveTransform(points[np.argsort(np.arctan2(y, x))], SQUARE)


parameters = cv2.aruco.DetectorParameters()
parameters.cornerRefinementMethod = cv2.aruco.CORNER_REFINE_SUBPIX
detector = cv2.aruco.ArucoDetector(cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_4X4_50), parameters)
video, plane, frame = cv2.VideoCapture(sys.argv[1]), None, 0

with open(sys.argv[2], "w", newline="") as file:
    table = csv.writer(file)
    table.writerow(["frame", "time_s", "angle_deg"])
    while (read := video.read())[0]:
        quads, ids, _ = detector.detectMarkers(cv2.cvtColor(read[1], cv2.COLOR_BGR2GRAY))
        found = [] if ids is None else list(zip(ids.ravel(), quads))
        ends, vertex, reference = ([centre(q) for i, q in found if i == wanted] for wanted in (8, 9, 42))
        if len(reference) == 4:
            plane = plane_of(reference)
        angle = ""
        if len(ends) == 2 and len(vertex) == 1 and plane is not None:
            a, b, v = (complex(*p) for p in cv2.perspectiveTransform(np.float64([ends + vertex]), plane)[0])
            angle = f"{abs(np.angle((a - v) / (b - v), deg=True)):.4f}"
        table.writerow([frame, f"{video.get(cv2.CAP_PROP_POS_MSEC) / 1000:.6f}", angle])
        frame += 1
