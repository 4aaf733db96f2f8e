"""Makes scenes: an organ among its neighbours, in real or painted tissue, under a scanner's marks."""

import string

import cv2
import numpy as np

from . import organs
from .canvas import COLUMNS, ROWS, SIZE, Canvas, amplitude, blur, clouds, step
from .scene import Array, Random, Scene, log_uniform

ABSENT_SHARE = 0.07
REAL_BACKGROUND_SHARE = 0.6
REAL_GRAIN_SHARE = 0.55


def paint_tissue(canvas: Canvas) -> None:
    """Patches of liver, fat and bowel, crossed by fasciae, under the layers of the body wall."""
    random = canvas.random
    level = random.uniform(0.5, 5) * clouds(random, log_uniform(random, 30, 110))
    coarse = step(clouds(random, 130) + random.normal(0, 0.8), 0.25)
    level += coarse * (
        random.uniform(-2, 5) + random.uniform(1, 5) * clouds(random, log_uniform(random, 8, 30), 7)
    )
    level += random.uniform(0, 9) * step(0.06 - np.abs(clouds(random, 150, 60)), 0.06)
    depth = canvas.range_px + canvas.apex[1]
    level += step(SIZE * random.uniform(0.04, 0.22) - depth, 6) * (
        2 + random.uniform(2, 6) * clouds(random, 120, 4)
    )
    level -= depth * (random.uniform(-3, 14) / SIZE)
    canvas.echo = amplitude(level)


def real_background(random: Random, scenes: list[Scene], place: organs.Place) -> Array | None:
    """Part of a real image that has echoes round `place`, and no outlined organ there."""
    around = organs.disc(place.centre, place.radius * 1.5) > 0.5
    for _ in range(8):
        scene = scenes[random.integers(len(scenes))]
        height, width = scene.image.shape
        scale = min(height, width) / SIZE * random.uniform(0.55, 1.1)
        mirror = random.choice([-1, 1])
        x = width / 2 + random.uniform(-0.5, 0.5) * max(0, width - scale * SIZE) - mirror * scale * SIZE / 2
        move = np.array(
            [[mirror * scale, 0, x], [0, scale, random.uniform(0, max(0, height - scale * SIZE))]]
        )
        image, mask = (
            cv2.warpAffine(layer, move, (SIZE, SIZE), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
            for layer in (scene.image, scene.inner)
        )
        if np.quantile(image[around], 0.2) > 18 and mask[around].mean() < 50:
            return image.astype(np.float32) / 255
    return None


def real_grain(random: Random, scenes: list[Scene]) -> Array | None:
    """The speckle of an even patch of a real image, mirrored until it fills the canvas."""
    for _ in range(40):
        image = scenes[random.integers(len(scenes))].image
        side = min(int(random.integers(70, 130)), *image.shape)
        top, left = (int(random.integers(length - side + 1)) for length in image.shape)
        patch = image[top : top + side, left : left + side].astype(np.float32) / 255
        smooth = blur(patch, random.uniform(2.5, 5))
        if smooth.min() > 0.13 and smooth.std() < 0.06 and (patch - smooth).std() < 0.05:
            zoom, turn = log_uniform(random, 0.6, 1.3), random.normal(0, 0.12)
            move = np.array(
                [[zoom, -zoom * turn, random.uniform(0, side)], [zoom * turn, zoom, random.uniform(0, side)]]
            )
            return cv2.warpAffine(
                (patch - smooth) * log_uniform(random, 0.8, 1.5),
                move,
                (SIZE, SIZE),
                borderMode=cv2.BORDER_REFLECT,
            )
    return None


def field_of_view(canvas: Canvas, heart: bool) -> Array:
    random = canvas.random
    depth = canvas.range_px + canvas.apex[1]
    if canvas.apex[1] < -SIZE:
        return np.abs(COLUMNS - SIZE / 2) < SIZE * random.uniform(0.4, 0.6)
    half_angle = np.arctan2(SIZE * random.uniform(0.5, 0.9), SIZE * 0.7 - canvas.apex[1])
    near = random.uniform(0, 25)
    if heart:
        half_angle, near = random.uniform(0.55, 0.8), 0
    elif canvas.apex[1] > -0.06 * SIZE and random.random() < 0.5:  # An endocavity probe.
        half_angle, near = random.uniform(1.0, 1.4), random.uniform(15, 35)
    return (np.abs(canvas.angle) < half_angle) & (depth > near) & (depth < SIZE * random.uniform(0.92, 1.1))


def add_marks(random: Random, image: Array, mask: Array) -> None:
    """Burns in text, and calipers with their dotted lines, on the wall as often as not."""
    height, width = image.shape
    ink = (int(random.integers(190, 256)),)
    edge = cv2.findNonZero(cv2.morphologyEx(mask, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8)))
    arm = int(random.integers(5, 8 + width // 40))
    for _ in range(random.integers(3)):
        on_wall = edge is not None and random.random() < 0.55
        ends = (
            edge.reshape(-1, 2)[random.integers(len(edge), size=2)]
            if on_wall
            else random.integers(0, (width, height), (2, 2))
        )
        for x, y in ends:
            cv2.drawMarker(image, (int(x), int(y)), ink, int(random.integers(2)), arm)
        if random.random() < 0.6:
            for x, y in np.linspace(ends[0], ends[1], int(np.linalg.norm(ends[0] - ends[1]) / 5) + 2):
                image[int(y) : int(y) + 2, int(x) : int(x) + 1] = ink[0]
    left, top, across, down = cv2.boundingRect(mask)
    for _ in range(random.integers(4)):
        text = "".join(
            random.choice(list(string.ascii_uppercase + string.digits + " -."), random.integers(2, 10))
        )
        size = random.uniform(0.25, 0.55) * width / SIZE
        at = random.uniform(0, (width, height))
        if random.random() < 0.3 and across > 0.2 * width:  # A label on the organ itself.
            text = text[:4]
            at = np.array(
                [left + across / 2 - 10 * size * len(text), top + down / 2 + 10 * size]
            ) + random.normal(0, 4, 2)
        cv2.putText(image, text, (int(at[0]), int(at[1])), cv2.FONT_HERSHEY_SIMPLEX, size, ink)


def as_bytes(values: Array) -> Array:
    return np.round(values * 255).astype(np.uint8)


def make_scene(random: Random, backgrounds: list[Scene]) -> Scene:
    while True:
        painter, _, radii = organs.PAINTERS[
            random.choice(len(organs.PAINTERS), p=[p[1] for p in organs.PAINTERS])
        ]
        radius = SIZE * (log_uniform(random, *radii) + random.uniform(*radii)) / 2
        room = max(0.0, SIZE * 0.36 - radius)
        place = organs.Place(
            (SIZE / 2 + random.uniform(-1, 1) * room * 0.7, SIZE * 0.47 + random.uniform(-1, 1) * room),
            radius,
        )
        heart = painter is organs.ventricle
        canvas = Canvas(
            random, 0.005 if heart else log_uniform(random, 0.01, 0.6) if random.random() < 0.8 else 20
        )
        real = not heart and random.random() < REAL_BACKGROUND_SHARE
        background = real_background(random, backgrounds, place) if real else None
        paint_tissue(canvas)
        if background is not None:
            canvas.echo[:] = 1
        for _ in range(
            0 if heart else random.choice(4, p=[0.5, 0.3, 0.12, 0.08])
        ):  # Vessels and loops of bowel lie close by.
            angle, size = random.uniform(0, 7), SIZE * log_uniform(random, 0.015, 0.13)
            apart = (radius + size) * random.uniform(1.1, 1.9)
            beside = organs.Place(
                (place.centre[0] + apart * np.cos(angle), place.centre[1] + apart * np.sin(angle)), size
            )
            organs.thin_walled(
                canvas,
                organs.blob(random, beside, 3, 0.08),
                random.uniform(1, 4),
                random.uniform(0, 8),
                random.uniform(-30, -6),
            )
        present = random.random() > ABSENT_SHARE
        if present:
            painted = painter(canvas, place)
        else:
            ghost = organs.Body(
                canvas, [organs.blob(random, organs.Place(place.centre, radius * 0.6), 2, 0.06)]
            )
            if random.random() < 0.4:  # The plane grazes the wall, just beyond the organ's end.
                canvas.paint(
                    step(-ghost.distance + 0.25 * ghost.depth * clouds(random, 9), 1.5 * ghost.depth),
                    amplitude(random.uniform(2, 10) + 3 * clouds(random, 6, 4)),
                )
            painted = organs.Painted(ghost.inside, ghost.inside)
        if heart or random.random() < 0.7:
            canvas.soften(max(0.6, radius * random.uniform(0.05 if heart else 0.01, 0.14 if heart else 0.1)))
        if random.random() < 0.25:  # A rib, or poor contact.
            at = (random.uniform(0, SIZE), random.uniform(5, 25))
            canvas.gain_db_per_px -= organs.disc(at, random.uniform(6, 22), 10) * random.uniform(0.2, 0.9)
        shown = field_of_view(canvas, heart) if background is None else ROWS >= 0
        inner, outer = as_bytes(painted.inner * shown), as_bytes(painted.outer * shown)
        if inner.sum() < 255 * max(30.0, 0.75 * float(painted.inner.sum())):
            continue
        grain = real_grain(random, backgrounds) if random.random() < REAL_GRAIN_SHARE else None
        image = as_bytes(canvas.image(background, grain) * shown)
        if np.median(image[(cv2.dilate(outer, np.ones((9, 9), np.uint8)) > 0) & (inner < 128)]) < 22:
            continue  # Too dark for anyone to outline.
        if random.random() < 0.3:
            add_marks(random, image, inner)
        return Scene(image, inner, outer, present)
