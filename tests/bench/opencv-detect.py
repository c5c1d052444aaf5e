"""Finds markers with OpenCV on one thread, and times it, for native-opencv.ts.

Reads a line of JSON and then the grey pictures that it lists, end to end. Prints JSON.
"""
import json
import sys
import time

import cv2
import numpy as np

cv2.setNumThreads(1)
job = json.loads(sys.stdin.buffer.readline())
parameters = cv2.aruco.DetectorParameters()
parameters.cornerRefinementMethod = getattr(cv2.aruco, f"CORNER_REFINE_{job['refinement']}")
detectors = {
    name: cv2.aruco.ArucoDetector(cv2.aruco.getPredefinedDictionary(getattr(cv2.aruco, name)), parameters)
    for name in {picture["dictionary"] for picture in job["pictures"]}
}


def read_grey(picture):
    shape = picture["height"], picture["width"]
    return np.frombuffer(sys.stdin.buffer.read(shape[0] * shape[1]), np.uint8).reshape(shape)


views = [(detectors[picture["dictionary"]], read_grey(picture)) for picture in job["pictures"]]
for detector, grey in views[: job["warmUp"]]:
    detector.detectMarkers(grey)

results = []
for detector, grey in views:
    start = time.perf_counter()
    quads, ids, _ = detector.detectMarkers(grey)
    ms = 1000 * (time.perf_counter() - start)
    found = [] if ids is None else zip(ids.ravel().tolist(), quads)
    results.append({"ms": ms, "markers": [{"id": i, "corners": quad.reshape(4, 2).tolist()} for i, quad in found]})
json.dump(results, sys.stdout)
