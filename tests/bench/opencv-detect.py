"""Finds markers with OpenCV, NAPA or AprilTag 3 on one thread, and times it, for native-opencv.ts.

Reads a line of JSON and then the grey pictures that it lists, end to end. Prints JSON.
"""
import json
import sys
import time

import cv2
import numpy as np

cv2.setNumThreads(1)
job = json.loads(sys.stdin.buffer.readline())


def opencv(name):
    """A function to time, and one that turns its result into ids and corners."""
    parameters = cv2.aruco.DetectorParameters()
    parameters.cornerRefinementMethod = getattr(cv2.aruco, f"CORNER_REFINE_{job['refinement']}")
    detector = cv2.aruco.ArucoDetector(cv2.aruco.getPredefinedDictionary(getattr(cv2.aruco, name)), parameters)
    return detector.detectMarkers, lambda found: [] if found[1] is None else zip(found[1].ravel().tolist(), found[0])


def napa(name):
    from napa_vision import NapaDetector

    detector = NapaDetector(family=name.replace("DICT_APRILTAG_", "tag"), min_tag_px=job["napaFromPx"])
    return detector.detect, lambda found: [(tag.tag_id, tag.corners) for tag in found]


def apriltag(name):
    from pupil_apriltags import Detector

    # At its default of half the resolution, it loses small tags.
    detector = Detector(families=name.replace("DICT_APRILTAG_", "tag"), quad_decimate=1)
    return detector.detect, lambda found: [(tag.tag_id, tag.corners) for tag in found]


def read_grey(picture):
    shape = picture["height"], picture["width"]
    return np.frombuffer(sys.stdin.buffer.read(shape[0] * shape[1]), np.uint8).reshape(shape)


make = {"opencv": opencv, "napa": napa, "apriltag": apriltag}[job["peer"]]
detectors = {name: make(name) for name in {picture["dictionary"] for picture in job["pictures"]}}
views = [(detectors[picture["dictionary"]], read_grey(picture)) for picture in job["pictures"]]
for (detect, _), grey in views[: job["warmUp"]]:
    detect(grey)

results = []
for (detect, read), grey in views:
    start = time.perf_counter()
    found = detect(grey)
    ms = 1000 * (time.perf_counter() - start)
    results.append({"ms": ms, "markers": [{"id": i, "corners": quad.reshape(4, 2).tolist()} for i, quad in read(found)]})
json.dump(results, sys.stdout)
