"""An image with the outlines of one organ, whether real or painted."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]
Random = np.random.Generator


@dataclass
class Scene:
    """Masks are bytes, with 255 inside and a share of that on the edge."""

    image: Array
    inner: Array
    outer: Array | None  # None where nobody has outlined the outer wall.
    present: bool = True  # If false, `inner` marks where the organ would be, and the image shows none.


def log_uniform(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))
