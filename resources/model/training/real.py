"""Reads sets of real images, and splits each by subject."""

import csv
import hashlib
from pathlib import Path

import cv2

from .scene import Scene

TEST_SHARE, VALIDATION_SHARE = 0.14, 0.08


def parts_of(subjects: list[str]) -> dict[str, str]:
    """Gives each subject to "training", "validation" or "test", in the order of a hash of its name.

    A set that does not tell its subjects apart cannot be split without a leak, so all of it is for training.
    """
    ordered = sorted(set(subjects), key=lambda subject: hashlib.sha256(subject.encode()).digest())
    count = len(ordered)
    tested, validated = (
        max(1, round(count * share)) if count >= 3 else 0 for share in (TEST_SHARE, VALIDATION_SHARE)
    )
    parts = ["test"] * tested + ["validation"] * validated + ["training"] * (count - tested - validated)
    return dict(zip(ordered, parts))


def rows_of(folder: Path) -> list[dict[str, str]]:
    """The rows of a set's index.csv, each with its "part"."""
    with open(folder / "index.csv", encoding="utf-8") as index:
        rows = list(csv.DictReader(index))
    parts = parts_of([row["subject"] for row in rows])
    return [row | {"part": parts[row["subject"]]} for row in rows]


def read_part(folder: Path, part: str) -> list[Scene]:
    scenes = []
    for row in rows_of(folder):
        if row["part"] != part:
            continue
        image = cv2.imread(str(folder / "images" / f"{row['name']}.jpg"), cv2.IMREAD_GRAYSCALE)
        mask = cv2.imread(str(folder / "masks" / f"{row['name']}.png"), cv2.IMREAD_GRAYSCALE)
        if image is None or mask is None or image.shape != mask.shape:
            raise SystemExit(f"{folder}: Image {row['name']} or its mask is missing, or their sizes differ.")
        if mask.any():
            mask = cv2.compare(mask, 0 * mask, cv2.CMP_GT)
            scenes.append(Scene(image, mask, None))
    return scenes


def write_split(folders: list[Path], path: Path) -> None:
    """Lists the images that are kept from training, for the validation and the tests of the program."""
    with open(path, "w", encoding="utf-8") as file:
        file.write("set,name,part\n")
        for folder in folders:
            file.writelines(
                f"{folder.name},{row['name']},{row['part']}\n"
                for row in rows_of(folder)
                if row["part"] != "training"
            )
