"""Trains the wall model on the real sets and on painted scenes, and writes it as ONNX."""

import argparse
import hashlib
import os
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cv2
import numpy as np
import torch

from .export import export
from .fitting import Pool, fit
from .generator import make_scene
from .real import read_part, write_split
from .samples import Source
from .scene import Scene

# Against the real images together: painted scenes with an organ, and those without.
PAINTED_WEIGHTS = {True: 0.93, False: 0.12}
# Masses vary most, so they need more of the real samples. Any other set has the weight 1.
WEIGHTS = {"liver-mass": 3.0, "breast-lesion": 2.2, "vessels": 1.3, "carotid": 0.6}
BACKGROUNDS = {"liver-mass", "breast-lesion", "vessels", "fetal-head-labour"}


def painted_scenes(count: int, seed: int, backgrounds: list[Scene], cache: Path) -> list[Scene]:
    if cache.exists():
        scenes: list[Scene] = pickle.loads(cache.read_bytes())
        return scenes
    print(f"Painting {count} scenes.", flush=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        scenes = list(
            pool.map(
                lambda index: make_scene(np.random.default_rng([seed, index]), backgrounds), range(count)
            )
        )
    cache.with_suffix(".partial").write_bytes(pickle.dumps(scenes))
    cache.with_suffix(".partial").replace(cache)
    return scenes


def main() -> None:
    parser = argparse.ArgumentParser(prog="./build.sh train", description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="a folder of sets, each with an index.csv")
    parser.add_argument(
        "--work", type=Path, required=True, help="keeps the painted scenes and the checkpoint"
    )
    parser.add_argument("--output", type=Path, required=True, help="the ONNX file; split.csv goes beside it")
    parser.add_argument(
        "--leave-out", action="append", default=[], metavar="SET", help="to judge an unseen organ"
    )
    parser.add_argument("--steps", type=int, default=14000)
    parser.add_argument("--scenes", type=int, default=9000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=1, help="more are faster, and round differently")
    options = parser.parse_args()
    torch.set_num_threads(options.threads)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)

    sets = {index.parent.name: index.parent for index in sorted(options.data.glob("*/index.csv"))}
    for name in options.leave_out:
        if sets.pop(name, None) is None:
            parser.error(f"{options.data} has no set {name}")
    if not sets:
        parser.error(f"{options.data} holds no sets of images; name their folder with --data")
    # Another recipe must not resume this one's checkpoint, least of all one that leaves a set out.
    recipe = repr((sorted(sets), options.steps, options.scenes, options.seed)).encode()
    code = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    options.work /= hashlib.sha256(recipe + code).hexdigest()[:12]
    options.work.mkdir(parents=True, exist_ok=True)

    training = {name: read_part(folder, "training") for name, folder in sets.items()}
    backgrounds = [scene for name in sorted(BACKGROUNDS & set(sets) or sets) for scene in training[name]]
    painted = painted_scenes(options.scenes, options.seed, backgrounds, options.work / "scenes.pickle")
    pools = [
        Pool(name, [Source(scene, True) for scene in scenes], WEIGHTS.get(name, 1))
        for name, scenes in training.items()
    ]
    real_weight = sum(pool.share for pool in pools)
    for present, weight in PAINTED_WEIGHTS.items():
        if sources := [Source(scene, False) for scene in painted if scene.present == present]:
            pools.append(Pool("painted", sources, real_weight * weight))
    validation = [
        Pool(name, [Source(scene, True) for scene in read_part(folder, "validation")], 1)
        for name, folder in sets.items()
    ]
    network = fit(
        pools, [pool for pool in validation if pool.sources], options.steps, options.seed, options.work
    )
    export(network, options.output)
    write_split(list(sets.values()), options.output.with_name("split.csv"))
    print(f"Wrote {options.output}.")


if __name__ == "__main__":
    main()
