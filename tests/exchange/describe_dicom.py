"""Prints, as JSON, what pydicom reads in a DICOM file. With a second name, also writes its pixels there."""

import json
import sys
from typing import Any, Iterator

import numpy as np
import pydicom
from pydicom.pixel_data_handlers import util


def numbers(node: pydicom.Dataset) -> Iterator[dict[str, Any]]:
    for item in node.get("ContentSequence", []):
        if item.ValueType == "NUM":
            measured = item.MeasuredValueSequence[0]
            yield {
                "code": item.ConceptNameCodeSequence[0].CodeValue,
                "value": float(measured.NumericValue),
                "unit": measured.MeasurementUnitsCodeSequence[0].CodeValue,
            }
        yield from numbers(item)


def solid(data: pydicom.Dataset) -> dict[str, Any]:
    """The sum of the voxels, in ml, and their centre of mass in the patient's space."""
    shared = data.SharedFunctionalGroupsSequence[0]
    measures = shared.PixelMeasuresSequence[0]
    across, down = np.reshape(
        np.array(shared.PlaneOrientationSequence[0].ImageOrientationPatient, float), (2, 3)
    )
    row_mm, column_mm = map(float, measures.PixelSpacing)
    origins = np.array(
        [f.PlanePositionSequence[0].ImagePositionPatient for f in data.PerFrameFunctionalGroupsSequence],
        float,
    )
    weights = data.pixel_array.astype(float)
    total = weights.sum()
    centre = (
        weights.sum(axis=(1, 2)) @ origins
        + weights.sum(axis=(0, 2)) @ np.arange(data.Rows) * row_mm * down
        + weights.sum(axis=(0, 1)) @ np.arange(data.Columns) * column_mm * across
    ) / total
    return {
        "ml": total * row_mm * column_mm * float(measures.SpacingBetweenSlices) / 1000,
        "centre": list(centre),
    }


def shown(data: pydicom.Dataset) -> bytes:
    if data.PhotometricInterpretation == "PALETTE COLOR":
        return bytes((util.apply_color_lut(data.pixel_array, data) >> 8).astype(np.uint8).tobytes())
    pixels = data.pixel_array
    if data.PhotometricInterpretation.startswith("YBR"):
        pixels = util.convert_color_space(pixels, "YBR_FULL", "RGB")
    return bytes(pixels.tobytes())


def main() -> None:
    data = pydicom.dcmread(sys.argv[1])
    keys = ("Modality", "PatientName", "PatientID", "StudyInstanceUID", "StudyDate", "SOPInstanceUID")
    facts: dict[str, Any] = {key: str(data.get(key, "")) for key in keys}
    facts["private_tags"] = sum(element.tag.is_private for element in data.iterall())
    facts["numbers"] = list(numbers(data))
    if "ContentTemplateSequence" in data:
        facts["template"] = data.ContentTemplateSequence[0].TemplateIdentifier
    if "SharedFunctionalGroupsSequence" in data:
        facts.update(solid(data))
    if len(sys.argv) > 2:
        with open(sys.argv[2], "wb") as output:
            output.write(data.EncapsulatedDocument if "EncapsulatedDocument" in data else shown(data))
    print(json.dumps(facts))


main()
