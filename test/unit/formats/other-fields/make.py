"""Writes the known field in the formats of microscopy and neuroimaging, by programs that share no code with Voxform.

The tests do not run it. Needs numpy, nibabel, mrcfile, h5py, zarr 2, VTK and minc-tools.
"""
import json
import os
import subprocess
from pathlib import Path

import h5py
import mrcfile
import nibabel
import numcodecs
import numpy as np
import vtk
import zarr
from vtk.util import numpy_support

os.chdir(Path(__file__).parent)
k, j, i = np.indices((3, 17, 19))
FIELD = (40 * i + 25 * j + 300 * k + i * j % 7).astype("i2")  # `field` in ../support/known-field.ts
LPS = np.array([[0.3, -0.64, -1.2, 11], [0.4, 0.48, 0.9, -7], [0, -0.6, 2, 23], [0, 0, 0, 1]])  # `PLACEMENT` there
RAS, SPACING = np.diag([-1, -1, 1, 1]) @ LPS, np.array([0.5, 1, 2.5])
TWO = np.stack([FIELD, FIELD + 1])

nibabel.save(nibabel.MGHImage(TWO.T, RAS), "oblique-two.mgz")

for name, values in {"floats.mrc": FIELD.astype(">f4"), "halves.mrc": FIELD.astype("f2"), "two.mrc": TWO}.items():
    with mrcfile.new(name, values, overwrite=True) as mrc:
        mrc.voxel_size, mrc.header.origin, mrc.header.label[0] = tuple(SPACING * 1e7), (11e7, -7e7, 23e7), b""
        mrc.set_extended_header(np.zeros(12, "u1"))
with mrcfile.new("turned.map.gz", FIELD, compression="gzip", overwrite=True) as mrc:
    h = mrc.header
    h.mapc, h.mapr, h.maps, h.nxstart, h.nystart, h.nzstart, h.label[0] = 3, 1, 2, 4, -5, 6, b""
    h.mx, h.my, h.mz, h.cella = 10, 20, 40, (10e7, 50e7, 20e7)


def image_data(oblique=False, cells=False):
    image = vtk.vtkImageData()
    image.SetExtent(2, 20 + cells, 0, 16 + cells, 0, 2 + cells)
    image.SetSpacing(SPACING)
    if oblique:
        image.SetDirectionMatrix(*(LPS[:3, :3] / SPACING).ravel())
    axes = LPS[:3, :3] if oblique else np.diag(SPACING)
    image.SetOrigin(LPS[:3, 3] - axes @ (np.array([2, 0, 0]) + cells / 2))
    data = image.GetCellData() if cells else image.GetPointData()
    for name, values, add in (("second array", FIELD.astype("f4") + 1, data.AddArray), ("first", FIELD, data.SetScalars),
                              ("time", np.zeros(2), image.GetFieldData().AddArray)):
        array = numpy_support.numpy_to_vtk(values.ravel(), deep=True)
        array.SetName(name)
        array.GetRange(-1)  # This adds metadata after the array.
        add(array)
    return image


def write_vtk(name, image, *settings):
    writer = vtk.vtkXMLImageDataWriter() if name.endswith("vti") else vtk.vtkStructuredPointsWriter()
    if name.endswith("vti"):
        writer.SetBlockSize(800)
    for setting in settings:
        getattr(writer, setting)()
    writer.SetInputData(image)
    writer.SetFileName(name)
    writer.Write()


write_vtk("text-two.vtk", image_data())
write_vtk("cells-two.vtk", image_data(cells=True), "SetFileTypeToBinary")
write_vtk("oblique-two.vti", image_data(oblique=True))
write_vtk("text-two.vti", image_data(), "SetDataModeToAscii")
write_vtk("inline-two.vti", image_data(cells=True), "SetDataModeToBinary", "SetCompressorTypeToNone")
write_vtk("lz4-two.vti", image_data(), "EncodeAppendedDataOff", "SetCompressorTypeToLZ4", "SetHeaderTypeToUInt64",
          "SetByteOrderToBigEndian")

with h5py.File("fiji-two.h5", "w") as h5:
    h5["angles"] = np.arange(5)
    data = h5.create_dataset("t0/data", data=TWO.astype(">i2"), chunks=(1, 2, 8, 8), compression="gzip", shuffle=True,
                             fletcher32=True)
    data.attrs["element_size_um"] = SPACING[::-1] * 1000
with h5py.File("ilastik-two.h5", "w", libver="latest") as h5:
    h5["data"] = np.moveaxis(TWO, 0, 2)
    h5["data"].attrs["axistags"] = json.dumps({"axes": [{"key": key} for key in "zycx"]})
    h5["data"].attrs["element_size_um"] = SPACING[::-1] * 1000
with h5py.File("oblique-itk.h5", "w") as h5:
    h5.update({f"ITKImage/0/{name}": value for name, value in dict(
        VoxelData=FIELD, Spacing=SPACING, Origin=LPS[:3, 3], Directions=(LPS[:3, :3] / SPACING).T).items()})
with h5py.File("imaris.ims", "w", libver="latest") as h5:
    channel, image = h5.create_group("DataSet/ResolutionLevel 0/TimePoint 0/Channel 0"), h5.create_group("DataSetInfo/Image")
    channel.create_dataset("Data", data=np.pad(FIELD, ((0, 1), (0, 7), (0, 5))), compression="gzip")
    for axis, side in enumerate(FIELD.T.shape):
        low = 1000 * (LPS[axis, 3] - SPACING[axis] / 2)
        for holder, key, value in ((channel, "ImageSize" + "XYZ"[axis], side), (image, f"ExtMin{axis}", low),
                                   (image, f"ExtMax{axis}", low + 1000 * side * SPACING[axis])):
            holder.attrs[key] = np.array(list(str(value)), "S1")


def write_minc(name, values, *flags):
    """The voxels' fastest axis is MINC's y, then its x. Without -real_range, each slice is scaled by itself."""
    directions = RAS[:3, :3] / SPACING
    placement = [word for axis, letter in enumerate("yxz") for word in (
        f"-{letter}step", SPACING[axis], f"-{letter}start", directions[:, axis] @ RAS[:3, 3], f"-{letter}dircos", *directions[:, axis])]
    order = ",".join(["time", "zspace", "xspace", "yspace"][-values.ndim:])
    words = ["-clobber", "-float", "-dimorder", order, *flags, *placement, name, *values.shape]
    subprocess.run(["rawtominc", *map(str, words)], input=values.astype("f4").tobytes(), check=True, env={**os.environ, "LOGNAME": "-"})


write_minc("oblique-scaled-1-two.mnc", TWO, "-oshort", "-scan_range")
write_minc("oblique-scaled-2-two.mnc", TWO, "-2", "-oshort", "-ounsigned", "-scan_range")
write_minc("oblique-floats-1.mnc", FIELD, "-ofloat", "-scan_range")

for name, options in {"blosc": dict(dimension_separator="/"), "zstd-fortran": dict(compressor=numcodecs.Zstd(), order="F")}.items():
    with zarr.ZipStore(f"{name}-two.zarr.zip", mode="w") as store:
        root = zarr.group(store)
        root.array("0", TWO.astype(">i2"), chunks=(1, 2, 10, 19), **options)
        transforms = [{"type": "scale", "scale": [1, 5, 2, 1]}, {"type": "translation", "translation": [0, 46, -14, 22]}]
        root.attrs["multiscales"] = [{
            "version": "0.4", "datasets": [{"path": "0", "coordinateTransformations": transforms}],
            "axes": [{"name": "c", "type": "channel"}] + [{"name": axis, "type": "space", "unit": "micrometer"} for axis in "zyx"],
            "coordinateTransformations": [{"type": "scale", "scale": [1, 500, 500, 500]}]}]
