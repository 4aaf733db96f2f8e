"""Paints sections of organs. Echo levels are in dB over average tissue, from the look of clinical images."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from .canvas import COLUMNS, ROWS, SIZE, Canvas, amplitude, blur, clouds, step
from .scene import Array, Random, log_uniform

TURN = np.linspace(0, 2 * np.pi, 96, endpoint=False)


@dataclass
class Place:
    centre: tuple[float, float]
    radius: float


class Body:
    """A region, with the distance from its edge (negative inside) and how squarely the beam meets that."""

    def __init__(self, canvas: Canvas, outlines: list[Array]) -> None:
        # Drawn twice as fine, for a distance that is true to a fraction of a pixel.
        fine = np.zeros((2 * SIZE, 2 * SIZE), np.uint8)
        for outline in outlines:
            cv2.fillPoly(fine, [np.round((outline * 2 + 0.5) * 16).astype(np.int32)], (255,), shift=4)
        signed = cv2.distanceTransform(255 - fine, cv2.DIST_L2, 5) - cv2.distanceTransform(
            fine, cv2.DIST_L2, 5
        )
        signed = np.clip(signed - 0.5 * np.sign(signed), -2 * SIZE, 2 * SIZE)
        self.distance = cv2.resize(signed, (SIZE, SIZE), interpolation=cv2.INTER_AREA) / 2
        self.inside = step(-self.distance)
        self.depth = max(1.0, -float(self.distance.min()))
        down, across = np.gradient(blur(self.distance, 1.5))
        self.facing = across * canvas.beam[0] + down * canvas.beam[1]  # 1 on the far wall, -1 on the near

    def within(self, distance: Array | float) -> Array:
        return step(distance - self.distance)


@dataclass
class Painted:
    inner: Array
    outer: Array


def blob(
    random: Random,
    place: Place,
    longest: float,
    rough: float,
    bend: float = 0,
    taper: float = 0,
    boxy: float = 2,
    tilt: float | None = None,
) -> Array:
    """A superellipse that is roughened, tapered, bent and turned."""
    cos, sin = np.cos(TURN), np.sin(TURN)
    radius = (np.abs(cos) ** boxy + np.abs(sin) ** boxy) ** (-1 / boxy)
    for order in range(2, 10):
        radius = radius * (
            1 + rough * random.normal() / (order - 1) ** 1.3 * np.cos(order * TURN + random.uniform(0, 7))
        )
    stretch = np.sqrt(log_uniform(random, 1, longest))
    x, y = radius * cos * stretch, radius * sin / stretch * (1 + taper * random.uniform(-1, 1) * cos)
    if bend:
        curvature = bend * random.uniform(0.05, 1) * min(1.0, 1.2 / stretch, 0.9 * stretch - 0.5)
        arm = 1 / curvature - y
        x, y = arm * np.sin(x * curvature), 1 / curvature - arm * np.cos(x * curvature)
    angle = (
        random.uniform(0, 2 * np.pi) if tilt is None else random.normal(0, tilt) + np.pi * random.integers(2)
    )
    turned = (x - x.mean() + 1j * (y - y.mean())) * np.exp(1j * angle) * place.radius
    return np.stack([turned.real + place.centre[0], turned.imag + place.centre[1]], axis=1)


def point_of(random: Random, where: Array) -> tuple[float, float]:
    found = np.flatnonzero(where)
    row, column = divmod(int(random.choice(found)) if found.size else 0, SIZE)
    return column, row


def disc(centre: tuple[float, float], radius: float, softness: float = 1.0) -> Array:
    return step(float(radius) - cv2.magnitude(COLUMNS - float(centre[0]), ROWS - float(centre[1])), softness)


def interface(canvas: Canvas, body: Body, level_db: float) -> Array:
    """The echo of a smooth boundary, which fades where it runs along the beam."""
    random = canvas.random
    return amplitude(
        level_db
        + random.uniform(2, 16) * (body.facing**2 - 0.8)
        + random.uniform(0, 3.5) * clouds(random, log_uniform(random, 12, 50))
    )


def fill_with_fluid(canvas: Canvas, body: Body, haze_db: float) -> None:
    """Fluid reverberates under its near wall, may hold a sediment, and brightens what lies behind it."""
    random = canvas.random
    echo = amplitude(haze_db + random.uniform(0, 2.5) * clouds(random, 40))
    travelled = canvas.along_beams(body.inside)
    if random.random() < 0.55:
        echo = echo + amplitude(
            random.uniform(-16, -3)
            + 3 * clouds(random, 45, 4)
            - travelled * (12 / (body.depth * random.uniform(0.15, 0.9)))
        )
    if random.random() < 0.15:
        level = np.quantile(ROWS[body.inside > 0.5], random.uniform(0.55, 0.9)) if body.depth > 2 else SIZE
        echo = echo + step(ROWS - level + 2 * clouds(random, 30), 3) * amplitude(random.uniform(-16, -5))
    canvas.paint(body.inside, echo)
    canvas.gain_db_per_px += body.inside * (random.uniform(0, 4.5) / max(body.depth, 12))
    if random.random() < 0.3:  # Refraction casts a thin shadow from each side.
        canvas.gain_db_per_px -= (
            step(2.5 - np.abs(body.distance))
            * step(0.3 - np.abs(body.facing), 0.3)
            * (random.uniform(2, 14) / body.depth)
        )


def add_specks(canvas: Canvas, where: Array, share: float, level_db: float) -> None:
    canvas.paint(where * (canvas.random.random(where.shape, np.float32) < share), amplitude(level_db))


def add_reflector(canvas: Canvas, where: Array, dirty: bool) -> None:
    """A stone or gas: a bright face with a shadow behind it. Reverberations fill the shadow of gas."""
    random = canvas.random
    hit = canvas.along_beams(where)
    shadow = step(hit - 1, 1.5)
    behind = canvas.along_beams(shadow)
    echo = amplitude(random.uniform(7, 17) - behind * random.uniform(2, 6)) + amplitude(
        random.uniform(-32, -18)
    )
    if dirty:
        echo = echo + amplitude(random.uniform(-14, 3) - behind * log_uniform(random, 0.08, 0.6))
    canvas.paint(shadow, echo, hides=False)
    canvas.cover += shadow * (1 - canvas.cover)


def add_septa(canvas: Canvas, body: Body, count: int) -> None:
    for _ in range(count):
        bent = clouds(canvas.random, max(20.0, 2.5 * body.depth))
        column, row = point_of(canvas.random, body.distance < -0.3 * body.depth)
        line = step(0.8 - np.abs(bent - bent[int(row), int(column)]) * 2 * body.depth)
        canvas.paint(
            line * body.inside * step(clouds(canvas.random, 2 * body.depth + 10) + 0.2, 0.5),
            amplitude(canvas.random.uniform(-14, 0)),
        )


def stomach(canvas: Canvas, place: Place) -> Painted:
    """Five layers, or three where they merge, round a drink, a meal or next to nothing, with gas on top."""
    random = canvas.random
    outlines = [blob(random, place, 3.2, random.uniform(0.01, 0.12), random.choice([0, 1.0]), 0.45)]
    if random.random() < 0.2:  # The plane cuts the bent organ twice, or at the fork.
        angle, other = random.uniform(0, 7), place.radius * random.uniform(0.4, 1)
        apart = (place.radius + other) * random.uniform(0.75, 1.4)
        centre = (place.centre[0] + apart * np.cos(angle), place.centre[1] + apart * np.sin(angle) * 0.8)
        outlines = [blob(random, place, 1.5, 0.05), blob(random, Place(centre, other), 1.5, 0.05)]
    body = Body(canvas, outlines)
    thickness = log_uniform(random, 3.5, 15)
    wall = thickness * (1 + 0.1 * clouds(random, 50))
    bright = interface(canvas, body, random.uniform(3, 13))
    dark = amplitude(random.uniform(-16, -4))
    # From the outside: serosa, muscularis propria, submucosa, muscularis mucosae, mucosal interface.
    layers = [(1.0, bright), (0.82, dark), (0.48, bright), (0.3, dark), (0.15, bright)]
    if random.random() < 0.55:
        layers = [(1.0, bright), (random.uniform(0.65, 0.85), dark), (random.uniform(0.2, 0.45), bright)]
    for share, echo in layers:
        canvas.paint(body.within(wall * share), echo * random.uniform(0.7, 1.2))
    content = random.choice(["clear", "bubbles", "thick", "solid"], p=[0.35, 0.35, 0.2, 0.1])
    fill_with_fluid(canvas, body, random.uniform(-8, 3) if content == "thick" else random.uniform(-34, -15))
    if content != "clear":
        add_specks(canvas, body.inside, log_uniform(random, 0.001, 0.04), random.uniform(-2, 14))
    if random.random() < 0.25:  # Folds of the mucosa reach into the lumen.
        canvas.paint(
            body.inside * body.within(0) * step(body.distance + thickness * 0.7 * (clouds(random, 7) - 0.6)),
            bright * 0.5,
        )
    if content == "solid":  # Frosted glass: air in the food hides the far wall.
        canvas.paint(body.inside, amplitude(random.uniform(0, 8) + 4 * clouds(random, 8)))
        canvas.gain_db_per_px -= body.inside * (random.uniform(4, 12) / body.depth)
    elif random.random() < 0.45:
        top = point_of(random, (np.abs(body.distance) < 1) & (body.facing < -0.7))
        add_reflector(canvas, disc(top, body.depth * random.uniform(0.12, 0.6)) * body.inside, dirty=True)
    return Painted(body.inside, body.within(wall))


def thin_walled(
    canvas: Canvas, outline: Array, wall: float, wall_db: float, haze_db: float
) -> tuple[Body, Painted]:
    body = Body(canvas, [outline])
    bright = interface(canvas, body, wall_db)
    canvas.paint(body.within(wall) * canvas.random.uniform(0.3, 1), bright)
    fill_with_fluid(canvas, body, haze_db)
    return body, Painted(body.inside, body.within(wall))


def bladder(canvas: Canvas, place: Place) -> Painted:
    random = canvas.random
    outline = blob(
        random,
        place,
        2.2,
        random.uniform(0.02, 0.14),
        random.choice([0, 0.7]),
        0.55,
        random.uniform(1.8, 3.6),
        tilt=0.4,
    )
    return thin_walled(canvas, outline, random.uniform(2, 7), random.uniform(0, 8), random.uniform(-38, -14))[
        1
    ]


def gallbladder(canvas: Canvas, place: Place) -> Painted:
    random = canvas.random
    outline = blob(random, Place(place.centre, place.radius * 0.75), 4.5, 0.05, 0.8, 0.6, tilt=0.7)
    body, painted = thin_walled(
        canvas, outline, random.uniform(1.5, 5), random.uniform(3, 11), random.uniform(-34, -10)
    )
    if random.random() < 0.25:
        floor = point_of(random, (np.abs(body.distance + 0.25 * body.depth) < 1) & (body.facing > 0.6))
        add_reflector(canvas, disc(floor, body.depth * random.uniform(0.15, 0.45)) * body.inside, dirty=False)
    return painted


def cyst(canvas: Canvas, place: Place) -> Painted:
    """Simple, or with septa, a clot or a solid part."""
    random = canvas.random
    body, painted = thin_walled(
        canvas,
        blob(random, place, 2, random.uniform(0.01, 0.09), tilt=0.6),
        random.uniform(1, 5),
        random.uniform(-2, 8),
        random.uniform(-32, -5),
    )
    if random.random() < 0.35:
        add_septa(canvas, body, int(random.integers(1, 4)))
    if random.random() < 0.3:
        solid = step(
            clouds(random, max(10.0, body.depth)) + 0.3 * clouds(random, 6) - random.uniform(0.2, 1.2), 0.4
        )
        canvas.paint(solid * body.inside, amplitude(random.uniform(-8, 5) + 2 * clouds(random, 7)))
    return painted


def nodule(canvas: Canvas, place: Place) -> Painted:
    """A solid mass, darker or brighter than what is round it, with or without a rim."""
    random = canvas.random
    body = Body(canvas, [blob(random, place, 2, random.uniform(0.02, 0.13), tilt=0.5)])
    if random.random() < 0.3:  # It bulges into fluid or gel, under a bright skin.
        skin = random.uniform(2, 8)
        canvas.paint(
            step(
                place.centre[1] + place.radius * random.uniform(-0.4, 0.9) - ROWS + 12 * clouds(random, 110),
                3,
            ),
            amplitude(random.uniform(-35, -18)),
        )
        canvas.paint(body.within(skin), interface(canvas, body, random.uniform(2, 12)))
    elif random.random() < 0.6:
        canvas.paint(body.within(random.uniform(1, 4)), interface(canvas, body, random.uniform(-8, 9)))
    level = random.uniform(-15, -3) if random.random() < 0.75 else random.uniform(3, 9)
    canvas.paint(
        body.inside, amplitude(level + random.uniform(0.3, 3.5) * clouds(random, log_uniform(random, 6, 30)))
    )
    if random.random() < 0.3:
        add_specks(canvas, body.inside * (clouds(random, 25) > 0.6), 0.04, random.uniform(5, 15))
    canvas.gain_db_per_px += body.inside * (random.uniform(-4, 3) / max(body.depth, 12))
    return Painted(body.inside, body.inside)


def kidney(canvas: Canvas, place: Place) -> Painted:
    """A bright capsule, a cortex a little darker than liver, dark pyramids and a bright sinus."""
    random = canvas.random
    outline = blob(random, place, 1.5, 0.03, 0.45, 0.12, random.uniform(2, 2.5), tilt=0.1)
    along = (outline - place.centre) @ np.array([1, 1j])
    stretch = np.sqrt(random.uniform(1, 2))
    along = (along.real * stretch + 1j * along.imag / stretch) * np.exp(1j * random.normal(0, 0.45))
    body = Body(canvas, [np.stack([along.real, along.imag], axis=1) + place.centre])
    canvas.paint(
        body.within(random.uniform(1.5, 6) * (1 + 0.4 * clouds(random, 40))) * random.uniform(0.4, 1),
        interface(canvas, body, random.uniform(2, 10)),
    )
    cortex_db = random.uniform(-10, 0)
    canvas.paint(body.inside, amplitude(cortex_db + clouds(random, 20)))
    depth = -body.distance / body.depth
    pyramids = step(0.14 - np.abs(depth - 0.38), 0.12) * step(
        clouds(random, max(5.0, body.depth * 0.35)) - 0.3, 0.6
    )
    canvas.paint(pyramids, amplitude(cortex_db - random.uniform(0, 10)))
    shift = np.array(
        [[1, 0, random.normal(0, 0.08) * body.depth], [0, 1, random.normal(0.08, 0.14) * body.depth]]
    )
    ragged = cv2.warpAffine(depth, shift, (SIZE, SIZE)) + 0.11 * clouds(random, max(5.0, body.depth * 0.3))
    canvas.paint(
        step(ragged - random.uniform(0.42, 0.7), 0.2) * body.inside,
        amplitude(cortex_db + random.uniform(4, 15) + 3 * clouds(random, 8, 5)),
    )
    if random.random() < 0.12:  # A widened pelvis.
        canvas.paint(step(ragged - random.uniform(0.65, 0.9), 0.08), amplitude(random.uniform(-28, -14)))
    return Painted(body.inside, body.inside)


def ventricle(canvas: Canvas, place: Place) -> Painted:
    """An apical view, with the atrium and the right heart beside it, or else a short axis.

    In many adults the blood is only a few dB below the muscle, and the walls show in patches.
    """
    random = canvas.random
    radius = place.radius
    muscle_db = random.uniform(-3, 5)
    blood_db = muscle_db - log_uniform(random, 6.5, 26)
    thickness = radius * random.uniform(0.22, 0.5)
    spin = np.exp(1j * random.normal(0, 0.16)) * radius
    side = random.choice([-1, 1], p=[0.25, 0.75])
    length = np.sqrt(random.uniform(1.45, 2.7))
    apical = random.random() < 0.88
    if apical:  # Its apex lies just under the probe.
        middle = complex(canvas.apex[0] + random.normal(0, 0.025) * SIZE, SIZE * random.uniform(0.06, 0.25))
        middle += 1.05j * length * spin
        place = Place((middle.real, middle.imag), radius)

    def placed(x: Array, y: Array) -> Array:
        turned = (x * side + 1j * y) * spin
        return np.stack([turned.real, turned.imag], axis=1) + place.centre

    width, cos, sin = 1 / length, np.cos(TURN), np.sin(TURN)
    if apical:
        base = np.where(sin > 0, np.abs(sin) ** 0.4 * 0.4, sin * 1.6) + 0.55
        across = (
            width * 1.05 * np.sign(cos) * np.abs(cos) ** np.where(sin > 0, 0.45, random.uniform(0.8, 1.5))
        )
        outline = placed(
            across * (1 + 0.06 * np.sin(3 * TURN + random.uniform(0, 7))) + random.normal(0, 0.1) * base**2,
            length * base + random.normal(0, 0.14) * cos * (sin > 0) * sin,
        )
        atrium = placed(width * random.uniform(0.8, 1.2) * cos, length * 0.93 + 0.75 + 0.8 * sin)
        beside = -2.0 * width - thickness / radius
        others = [atrium] + (
            [
                placed(beside + 0.9 * width * cos * (1 + 0.35 * sin), length * (0.25 + 0.7 * sin)),
                placed(beside + 0.2 + 0.9 * width * cos, length + 0.8 + 0.7 * sin),
            ]
            if random.random() < 0.6
            else []
        )
    else:
        outline = blob(random, place, 1.25, 0.03)
        others = [placed(-1.2 + 0.9 * cos, -0.7 + 1.1 * sin)]
    body, chambers = Body(canvas, [outline]), Body(canvas, others)
    height = (
        ((COLUMNS - place.centre[0]) * -spin.imag + (ROWS - place.centre[1]) * spin.real) / radius**2 / length
    ).astype(np.float32)
    contrast_db = muscle_db - blood_db
    blood = amplitude(blood_db + random.uniform(0.3, 1.5) * clouds(random, 30))
    # One side often lies behind the lung, and is lost.
    shown = np.clip(
        0.8
        + 0.3 * clouds(random, radius * 1.2)
        + random.normal(0, 0.3) * (COLUMNS - place.centre[0]) / radius,
        0.1,
        1.5,
    )
    muscle = amplitude(blood_db + contrast_db * shown + 1.2 * clouds(random, 10, 6))
    canvas.paint(
        np.ones_like(height),
        amplitude(
            blood_db
            + contrast_db * shown * random.uniform(0.2, 1.1)
            + 2.5 * clouds(random, 55)
            + clouds(random, 25, 8)
        ),
    )
    canvas.paint(chambers.within(thickness * 0.6), muscle * interface(canvas, chambers, 3) ** 0.6)
    canvas.paint(
        body.within(thickness * 1.4), muscle * amplitude(random.uniform(0, 7) + 3 * clouds(random, radius))
    )
    canvas.paint(chambers.inside, blood * random.uniform(0.6, 1.3))
    valve = step(height - 0.85, 0.1) * chambers.within(3) * apical
    canvas.paint(body.within(thickness) * (1 - valve), muscle)
    canvas.paint(body.inside, blood)
    # Experts trace behind the trabeculae and the papillary muscles.
    trabeculae = step(
        body.distance + body.depth * random.uniform(0, 0.25) * (0.4 + clouds(random, radius * 0.4)), 3
    )
    canvas.paint(trabeculae * body.inside * random.uniform(0.2, 0.8), muscle)
    for _ in range(random.integers(3)):
        at = point_of(random, (np.abs(body.distance + 0.2 * body.depth) < 1) & (np.abs(height - 0.1) < 0.5))
        canvas.paint(
            disc(at, body.depth * random.uniform(0.12, 0.3), 5) * body.inside * random.uniform(0.3, 1), muscle
        )
    if apical:
        leaflets = step(2 - np.abs(body.distance + 0.16 * radius * np.abs(clouds(random, radius * 0.5))), 2)
        canvas.paint(
            leaflets * step(height - 0.78, 0.1) * step(clouds(random, radius * 0.5) + 0.7, 0.7),
            amplitude(muscle_db + random.uniform(0, 9)),
        )
        for hinge in outline[[9, 39]]:  # The mitral ring is fibrous and bright.
            canvas.paint(
                disc(hinge + random.normal(0, 2, 2), thickness * 0.5, 6) * (1 - body.inside),
                amplitude(muscle_db + random.uniform(0, 10)),
            )
    # Clutter from the chest wall greys the near part of the cavity.
    fading = (canvas.range_px + canvas.apex[1]) * (random.uniform(25, 70) / SIZE)
    canvas.echo = np.hypot(
        canvas.echo,
        amplitude(
            muscle_db + random.uniform(-2, 12) - fading + 2 * canvas.scan_converted(clouds(random, 60, 7))
        ),
    )
    return Painted(body.inside, np.maximum(body.inside, body.within(thickness) * (1 - valve)))


Painter = Callable[[Canvas, Place], Painted]

# Each with its share of the scenes, and the range of its radius as a share of the image.
PAINTERS: list[tuple[Painter, float, tuple[float, float]]] = [
    (stomach, 0.25, (0.035, 0.27)),
    (bladder, 0.11, (0.07, 0.33)),
    (gallbladder, 0.10, (0.04, 0.2)),
    (cyst, 0.15, (0.04, 0.36)),
    (nodule, 0.09, (0.05, 0.27)),
    (kidney, 0.13, (0.08, 0.22)),
    (ventricle, 0.17, (0.11, 0.21)),
]
