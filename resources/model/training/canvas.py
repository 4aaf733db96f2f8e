"""A map of echo strengths to paint organs on, and the imaging that turns it into a B-mode image."""

import cv2
import numpy as np

from .scene import Array, Random, log_uniform

SIZE = 320
ROWS, COLUMNS = np.mgrid[:SIZE, :SIZE].astype(np.float32)


def blur(values: Array, across: float, along: float | None = None) -> Array:
    return cv2.GaussianBlur(values, (0, 0), across, sigmaY=along or across)


def clouds(random: Random, across_px: float, along_px: float | None = None) -> Array:
    """Smooth noise with an SD of about 1, whose patches have the given size."""
    cells = (int(SIZE / (along_px or across_px)) + 2, int(SIZE / across_px) + 2)
    return cv2.resize(random.standard_normal(cells, np.float32), (SIZE, SIZE), interpolation=cv2.INTER_CUBIC)


def step(values: Array, width: float = 1.0) -> Array:
    """Rises from 0 to 1 over `width`, about zero."""
    return np.clip(values.astype(np.float32, copy=False) * (1 / width) + 0.5, 0, 1)


def amplitude(decibels: Array | float) -> Array:
    return np.exp(np.asarray(decibels, np.float32) * 0.11513)


class Canvas:
    """Echo amplitudes are relative to average tissue, and `cover` is where they hide a real background."""

    def __init__(self, random: Random, apex_above: float) -> None:
        """The beams fan out from a point that lies `apex_above` times the image's height above it."""
        self.random = random
        self.apex = (SIZE * random.uniform(0.46, 0.54), -SIZE * apex_above)
        across, down = COLUMNS - self.apex[0], ROWS - self.apex[1]
        self.range_px = np.hypot(across, down)
        self.angle = np.arctan2(across, down)
        self.beam = (across / self.range_px, down / self.range_px)
        first, span = float(self.angle.min()), float(np.ptp(self.angle))
        self.sample_px = (float(self.range_px.max()) + self.apex[1]) / SIZE
        angles, ranges = first + COLUMNS[:1] * (span / SIZE), ROWS[:, :1] * self.sample_px - self.apex[1]
        self.to_beams = (self.apex[0] + ranges * np.sin(angles), self.apex[1] + ranges * np.cos(angles))
        self.from_beams = (
            (self.angle - first) * (SIZE / span),
            (self.range_px + self.apex[1]) / self.sample_px,
        )
        self.echo = np.ones((SIZE, SIZE), np.float32)
        self.cover = np.zeros((SIZE, SIZE), np.float32)
        self.gain_db_per_px = np.zeros((SIZE, SIZE), np.float32)

    def paint(self, where: Array, echo: Array | float, hides: bool = True) -> None:
        self.echo += where * (np.float32(echo) - self.echo)
        if hides:
            self.cover += where * (1 - self.cover)

    def along_beams(self, values: Array) -> Array:
        """Sums `values` from the probe down to each pixel."""
        beams = cv2.remap(values, *self.to_beams, cv2.INTER_LINEAR)
        return self.scan_converted(np.cumsum(beams, axis=0) * self.sample_px)

    def scan_converted(self, beams: Array) -> Array:
        return cv2.remap(beams, *self.from_beams, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)

    def soften(self, blur_px: float) -> None:
        """Blurs edges in places, as where a thick beam meets a slanting wall, and mottles all tissue."""
        random = self.random
        where = step(clouds(random, 70) + random.normal(0, 0.8), 1.5)
        level = np.log(self.echo + 0.01)
        level += where * (blur(level, blur_px, 0.7 * blur_px) - level)
        self.cover += where * (blur(self.cover, blur_px, 0.7 * blur_px) - self.cover)
        mottle = random.uniform(0, 0.35) * clouds(
            random, log_uniform(random, 6, 22), log_uniform(random, 3, 9)
        )
        self.echo = np.exp(level + mottle)

    def image(self, background: Array | None, grain: Array | None) -> Array:
        """Convolves random scatterers with the pulse, and compresses the envelope. Greys run from 0 to 1.

        A real background joins in as echo power, so that bright echoes spread into a lumen as on a scanner.
        `grain` is a real image's speckle, in greys about 0. With it, texture does not give the painting away.
        """
        random = self.random
        range_db, tissue_grey = random.uniform(30, 62), random.uniform(0.24, 0.58)
        if background is not None:
            tissue_grey = max(
                0.2, float(np.mean(background, where=self.cover > 0.5)) if self.cover.max() > 0.5 else 0
            )
        along = log_uniform(random, 0.4, 0.9)
        across = along * log_uniform(random, 1.1, 2.8)
        scatterers = random.standard_normal((SIZE, SIZE, 2), np.float32)
        strength = self.echo if background is None else self.echo * self.cover
        even = blur(strength**2, across * 0.7, along * 0.7)
        power: Array
        if grain is not None:
            power = even * amplitude(
                2 * range_db * (self.scan_converted(grain) if random.random() < 0.4 else grain)
            )
        else:
            fanned = random.random() < 0.45  # Then the grains widen with depth.
            field = blur(scatterers if fanned else scatterers * strength[..., None], across, along)
            power = (field[..., 0] ** 2 + field[..., 1] ** 2) * (2 * np.pi * across * along)
            power = self.scan_converted(power) * even if fanned else power
            # Compounding evens out some of the speckle.
            power = power + random.choice([0, random.uniform(0, 0.85), random.uniform(0.4, 0.85)]).item() * (
                even - power
            )
        if background is not None:
            power = power + (1 - self.cover) ** 2 * amplitude(2 * (background - tissue_grey) * range_db)
        gain = amplitude(2 * np.clip(blur(self.along_beams(self.gain_db_per_px), 2.0), -35, 10))
        noise = amplitude(2 * (random.uniform(-12, 3) - tissue_grey * range_db)) * blur(
            random.standard_exponential(power.shape, np.float32), 0.7
        )
        grey = tissue_grey + np.log10(power * gain + noise) * (10 / range_db)
        if grain is None and (background is None or random.random() < 0.5):
            smoothing = log_uniform(random, 0.3, 1.3)
            grey += (blur(grey, smoothing) - grey) * (1.0 if background is None else self.cover)
        return np.clip(grey, 0, 1).astype(np.float32)
