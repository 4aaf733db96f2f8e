"""Cuts training samples from scenes: a view, a user's clicks, and the right mask.

`planes_of` must agree with src/outlining/model_view.cpp. The card lists the channels.
"""

from dataclasses import dataclass, field

import cv2
import numpy as np

from .generator import add_marks
from .scene import Array, Random, Scene, log_uniform

CLICK_REACH = 0.05  # of the view's side
Point = tuple[float, float]


@dataclass
class Sample:
    grey: Array
    target: Array  # Each pixel's share of the organ, at the size of `grey`.
    outer: bool
    present: bool
    other: Array | None = None  # The same for the side of the wall that is not asked for.
    prior: Array | None = None
    inside: Point | None = None
    on_wall: list[Point] = field(default_factory=list)
    outside: list[Point] = field(default_factory=list)


def peaks(points: list[Point], size: int) -> Array:
    axis = np.arange(size, dtype=np.float32)
    plane = np.zeros((size, size), np.float32)
    for x, y in points:
        distance = np.sqrt((axis - float(x))[None] ** 2 + (axis - float(y))[:, None] ** 2)
        plane = np.maximum(plane, np.exp(distance * (-1 / (CLICK_REACH * size))))
    return plane


def planes_of(sample: Sample) -> Array:
    size = len(sample.grey)
    planes = np.zeros((8, size, size), np.float32)
    mean, spread = (float(value.item()) for value in cv2.meanStdDev(sample.grey))
    planes[0] = 3 * sample.grey - 1
    planes[1] = (sample.grey - mean) / (spread + 0.02)
    planes[2] = 4 * (peaks([sample.inside] if sample.inside else [], size) - peaks(sample.outside, size))
    if sample.inside:
        axis = np.arange(size, dtype=np.float32)
        planes[3] = (axis - sample.inside[0])[None] * (3 / size)
        planes[4] = (axis - sample.inside[1])[:, None] * (3 / size)
    planes[5] = 4 * peaks(sample.on_wall, size)
    if sample.prior is not None:
        planes[6] = sample.prior
    planes[7] = sample.outer
    return planes


def depth_of(mask: Array) -> Array:
    return cv2.distanceTransform(mask.astype(np.uint8), cv2.DIST_L2, 3)


def any_of(random: Random, where: Array) -> Point:
    row, column = divmod(int(random.choice(np.flatnonzero(where))), where.shape[1])
    return column + random.uniform(-0.5, 0.5), row + random.uniform(-0.5, 0.5)


def view_of(random: Random, shape: tuple[int, ...], box: tuple[int, ...], close: bool, turn: float) -> Array:
    """From the unit square about the origin to the image: close on the organ, or searching widely."""
    left, top, width, height = box
    centre = np.array([left + width / 2, top + height / 2])
    if close:
        side = max(width, height, 10) * (
            log_uniform(random, 1.35, 3.0) if random.random() < 0.87 else random.uniform(0.8, 4)
        )
        centre += random.normal(0, 0.09, 2) * min(side, 1.5 * max(width, height))
    elif random.random() < 0.55:
        side = max(shape) * random.uniform(0.85, 1.2)
        centre = np.array(shape[::-1]) / 2 + random.normal(0, 0.06 * side, 2)
    else:
        side = max(shape) * log_uniform(random, 0.17, 0.75)
        centre += random.normal(0, 0.15, 2) * (width, height)
    angle, stretch = random.normal(0, turn), np.exp(random.normal(0, 0.11))
    linear = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]) @ np.array(
        [[random.choice([-1, 1]) * stretch, random.normal(0, 0.07)], [0, 1 / stretch]]
    )
    return np.column_stack([linear * side, centre])


def varied(random: Random, grey: Array) -> Array:
    """Another scanner's gain, grey map, sharpness and noise."""
    size = len(grey)
    shade = cv2.resize(np.exp(random.normal(0, 0.13, (3, 3))).astype(np.float32), (size, size))
    grey = cv2.pow(grey, log_uniform(random, 0.65, 1.55)) * shade * log_uniform(random, 0.75, 1.3)
    if random.random() < 0.35:
        grey = grey + random.uniform(-0.8, 1) * (
            cv2.GaussianBlur(grey, (0, 0), random.uniform(0.5, 1.4)) - grey
        )
    if random.random() < 0.25:
        grey = grey * (
            1
            + random.uniform(0, 0.2)
            * cv2.resize(random.standard_normal((size, size // 2), np.float32), (size, size))
        )
    if random.random() < 0.25:
        grey = grey + random.uniform(-0.08, 0.08) * (grey > 0.004)
    return np.clip(grey, 0, 1).astype(np.float32)


def neighbour_of(random: Random, target: Array) -> Array:
    """What a frame a few millimetres away might show: the same mask, moved, scaled and bent."""
    size = len(target)
    moments = cv2.moments(target)
    centre, radius = (
        np.array([moments["m10"], moments["m01"]]) / moments["m00"],
        np.sqrt(moments["m00"] / np.pi),
    )
    strength = log_uniform(random, 0.22, 1.5)
    # Near its end an organ shrinks or grows quickly.
    steep = random.uniform(-0.65, 0.45) if random.random() < 0.1 else 0
    corners = np.stack(np.meshgrid(*[(np.arange(6) + 0.5) * size / 6 - 0.5] * 2), axis=-1)
    shift = (corners - centre) * (
        np.exp(random.normal(steep, 0.15 * strength) + random.normal(0, 0.05, 2)) - 1
    ) + radius * strength * (random.normal(0, 0.09, 2) + random.normal(0, 0.07, corners.shape))
    grid = np.stack(np.meshgrid(*[np.arange(size, dtype=np.float32)] * 2), axis=-1)
    moved = cv2.remap(
        target, grid + cv2.resize(shift.astype(np.float32), (size, size)), np.empty(0), cv2.INTER_LINEAR
    )
    return (cv2.GaussianBlur(moved, (0, 0), max(0.5, radius * random.uniform(0.03, 0.15))) > 0.45).astype(
        np.float32
    )


class Source:
    """A scene, with what every sample of it needs."""

    def __init__(self, scene: Scene, real: bool) -> None:
        self.scene, self.real = scene, real
        self.white = max(float(np.quantile(scene.image[::3, ::3], 0.995)), 1.0)
        stats = cv2.connectedComponentsWithStats((scene.inner > 127).astype(np.uint8))[2][1:]
        self.boxes = [
            tuple(int(v) for v in part[:4]) for part in stats if part[4] >= 0.08 * stats[:, 4].max()
        ]

    def sample(self, random: Random, size: int) -> Sample | None:
        scene = self.scene
        follows = random.random() < (0.16 if self.real else 0.24) or (
            not scene.present and random.random() < 0.6
        )
        outer = scene.outer is not None and random.random() < 0.2
        mask = scene.outer if outer and scene.outer is not None else scene.inner
        box = self.boxes[random.integers(len(self.boxes))]
        if follows and not self.real:
            box = tuple(cv2.boundingRect(mask))
        view = view_of(random, mask.shape, box, follows or random.random() < 0.64, 0.2 if self.real else 0.12)
        image = scene.image
        if self.real and random.random() < 0.12:
            add_marks(random, image := image.copy(), mask)

        def cut(layer: Array) -> Array:
            fine = 2 * size
            move = np.column_stack(
                [view[:, :2] / fine, view[:, 2] - view[:, :2].sum(axis=1) * (0.5 - 0.5 / fine)]
            )
            warped = cv2.warpAffine(layer, move, (fine, fine), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
            return cv2.resize(warped, (size, size), interpolation=cv2.INTER_AREA).astype(np.float32)

        target = cut(mask) / 255
        count, labels = cv2.connectedComponents((target > 0.5).astype(np.uint8))
        if count < 2:
            return None
        if count > 2 and (
            self.real or not follows
        ):  # A click asks for one part, and a prior for all under it.
            middle = (
                np.linalg.solve(view[:, :2], np.array(box[:2]) + np.array(box[2:]) / 2 - view[:, 2]) * size
                + size / 2
            )
            rows, columns = np.nonzero(labels)
            nearest = np.argmin(np.hypot(columns - middle[0], rows - middle[1]))
            part = (labels == labels[rows[nearest], columns[nearest]]).astype(np.uint8)
            target *= cv2.dilate(part, np.ones((3, 3), np.uint8))
        sample = Sample(varied(random, cut(image) / self.white), target, outer, scene.present)
        if scene.outer is not None and count == 2 and len(self.boxes) == 1:
            sample.other = cut(scene.inner if outer else scene.outer) / 255
        if follows:
            sample.prior = neighbour_of(random, target)
        else:
            depth = depth_of(target > 0.5)
            sample.inside = any_of(
                random, depth >= depth.max() * random.choice([0.93, 0.7, 0.25], p=[0.35, 0.35, 0.3])
            )
        if scene.present and random.random() < 0.16:
            rim = (target > 0.5) & (cv2.erode(target, np.ones((3, 3), np.uint8)) <= 0.5)
            if rim.any():
                sample.on_wall = [on_edge(target, any_of(random, rim)) for _ in range(random.integers(1, 5))]
        return sample


def on_edge(target: Array, near: Point) -> Point:
    """The nearest place where `target` is one half."""
    x, y = (int(np.clip(round(value), 2, len(target) - 3)) for value in near)
    patch = np.abs(cv2.resize(target[y - 2 : y + 3, x - 2 : x + 3], (15, 15)) - 0.5)
    offsets = (np.arange(15) - 7) / 3
    row, column = divmod(int(np.argmin(patch + 0.08 * np.hypot(offsets[None], offsets[:, None]))), 15)
    return x + float(offsets[column]), y + float(offsets[row])


def correct(random: Random, sample: Sample, found: Array) -> bool:
    """Adds the click that a user would, on seeing `found`. False if there is nothing to correct."""
    truth = sample.target > 0.5
    leak = depth_of(~truth) * found
    rim = truth & (cv2.erode(sample.target, np.ones((3, 3), np.uint8)) <= 0.5)
    if not rim.any() or not found.any():
        return False
    if leak.max() > 0.035 * len(truth) and random.random() < 0.45:
        sample.outside.append(any_of(random, leak >= leak.max() * random.uniform(0.35, 0.9)))
        return True
    apart = (depth_of(found) + depth_of(~found)) * rim
    sample.on_wall.append(
        on_edge(sample.target, any_of(random, apart >= apart.max() * random.uniform(0.7, 1)))
    )
    return True
