"""Writes the files of this folder with programs that share no code with Voxform. The tests do not run it.

Needs numpy, pydicom, nibabel, tifffile, Pillow, DCMTK, GDCM and ImageMagick. `dicom-htj2k.dcm` is made only where
the environment names, as HTJ2K_ENCODER, a command that takes COLUMNS ROWS and turns 16-bit pixels into a codestream.
"""
import bz2
import os
import subprocess
from pathlib import Path

import nibabel
import numpy as np
import pydicom
import tifffile
from PIL import Image
from pydicom.encaps import encapsulate

os.chdir(Path(__file__).parent)
k, j, i = np.indices((3, 17, 19))
FIELD = (40 * i + 25 * j + 300 * k + i * j % 7).astype("u2")  # `field` in ../support/known-field.ts
BYTES, SIGNED = (FIELD >> 3).astype("u1"), FIELD.astype("i2") - 900
COLOUR = np.stack([BYTES, BYTES // 2, 255 - BYTES], axis=-1)


def run(*command):
    subprocess.run(command, check=True)


def data_set(name, pixels, bits):
    d = pydicom.Dataset()
    d.file_meta = pydicom.dataset.FileMetaDataset()
    d.file_meta.TransferSyntaxUID, d.is_little_endian, d.is_implicit_VR = "1.2.840.10008.1.2.1", True, False
    d.SOPClassUID, d.SOPInstanceUID = "1.2.840.10008.5.1.4.1.1.7.3", "2.25.1"
    d.StudyInstanceUID, d.SeriesInstanceUID = "2.25.2", f"2.25.{int.from_bytes(name.encode()[-20:-4], 'big')}"
    d.NumberOfFrames, d.Rows, d.Columns = pixels.shape[:3]
    d.SamplesPerPixel, d.PhotometricInterpretation = (3, "RGB") if pixels.ndim == 4 else (1, "MONOCHROME2")
    if pixels.ndim == 4:
        d.PlanarConfiguration = 0
    d.BitsAllocated, d.BitsStored, d.HighBit = 8 * pixels.itemsize, bits, bits - 1
    d.PixelRepresentation, d.PixelData = int(pixels.dtype.kind == "i"), pixels.tobytes()
    return d


def dicom(name, pixels, bits, *converter):
    name = f"dicom-{name}.dcm"
    data_set(name, pixels, bits).save_as("plain", write_like_original=False)
    run(*converter, "plain", name)
    os.remove("plain")


dicom("big-endian-signed", SIGNED, 12, "dcmconv", "+tb")
dicom("deflated", FIELD, 16, "dcmconv", "+td")
dicom("rle-signed", SIGNED, 16, "dcmcrle")
dicom("rle-colour", COLOUR, 8, "dcmcrle")
for predictor in range(1, 8):
    dicom(f"jpeg-lossless-{predictor}", FIELD, 12, "dcmcjpeg", "+el", "+sv", str(predictor))
dicom("jpeg-lossless-shifted", FIELD << 2, 16, "dcmcjpeg", "+el", "+pt", "2")
dicom("jpeg-lossless-signed", SIGNED, 12, "dcmcjpeg")
dicom("jpeg-lossless-colour", COLOUR, 8, "dcmcjpeg")
dicom("jpeg-baseline-bytes", BYTES, 8, "dcmcjpeg", "+eb", "+q", "100", "+un")
dicom("jpeg-extended", FIELD, 12, "dcmcjpeg", "+ee", "+q", "100", "+un")
dicom("jpeg-ls-signed", SIGNED, 12, "dcmcjpls")
dicom("jpeg-ls-colour", COLOUR, 8, "dcmcjpls", "+in")
dicom("jpeg-2000-signed", SIGNED, 12, "gdcmconv", "--j2k")
dicom("jpeg-2000-bytes", BYTES, 8, "gdcmconv", "--j2k")
if encoder := os.environ.get("HTJ2K_ENCODER"):
    high = data_set("dicom-htj2k.dcm", FIELD, 16)
    high.PixelData = encapsulate([subprocess.check_output([encoder, "19", "17"], input=f.tobytes()) for f in FIELD])
    high["PixelData"].VR, high["PixelData"].is_undefined_length = "OB", True
    # pydicom 2 writes only the transfer syntaxes that it knows, so one of the same length is replaced afterwards.
    high.file_meta.TransferSyntaxUID = "1.2.840.10008.1.2.4.100"
    high.save_as(target := Path("dicom-htj2k.dcm"), write_like_original=False)
    target.write_bytes(target.read_bytes().replace(b"1.2.4.100", b"1.2.4.201"))


def tiff(name, pixels, **options):
    tifffile.imwrite(f"tiff-{name}.tif", pixels, **{"photometric": "minisblack", **options})


def pillow(name, pixels, mode=None, **options):
    first, *rest = [Image.fromarray(page).convert(mode) for page in pixels]
    first.save(name, **options, **({"save_all": True, "append_images": rest} if rest else {}))


tiff("big-signed", SIGNED, bigtiff=True, byteorder=">", rowsperstrip=5)
tiff("tiles", FIELD, tile=(16, 16), compression="zlib", predictor=True, byteorder=">")
tiff("half-floats", FIELD.astype("f2"))
tiff("planar-colour", COLOUR.transpose(0, 3, 1, 2), photometric="rgb", planarconfig="separate")
tiff("imagej-channels", np.stack([FIELD, FIELD + 1], axis=1), imagej=True, resolution=(1 / 20, 1 / 30),
     metadata={"axes": "ZCYX", "unit": "\\u00B5m", "spacing": 50})
tiff("channels-last", np.stack([FIELD, FIELD + 1], axis=-1), metadata={"axes": "ZYXC"})
tiff("imagej-one-directory", FIELD, imagej=True, truncate=True, metadata={"axes": "ZYX"})
tiff("ome-times", np.stack([FIELD, FIELD + 1]), ome=True, metadata={
    "axes": "TZYX", "UUID": "0", "PhysicalSizeX": 20, "PhysicalSizeY": 30, "PhysicalSizeZ": 0.05, "PhysicalSizeZUnit": "mm"})
pillow("tiff-lzw.tif", FIELD, compression="tiff_lzw", tiffinfo={317: 2})
pillow("tiff-float-predictor.tif", FIELD.astype("f4"), compression="tiff_adobe_deflate", tiffinfo={317: 3})
pillow("tiff-packbits-colour.tif", COLOUR, compression="packbits")
pillow("tiff-jpeg-bytes.tif", BYTES, compression="jpeg", quality=100)
pillow("noise-lzw.tif", [(np.arange(80 * 80) ** 3 // 7 % 251).astype("u1").reshape(80, 80)], compression="tiff_lzw")
pillow("slice-bytes.bmp", BYTES[:1])
pillow("slice-colour.bmp", COLOUR[:1])
pillow("slice-bytes.jpg", BYTES[:1], quality=100)
pillow("slice-colour.png", COLOUR[:1], "RGBA")
pillow("slice-palette-bytes.png", BYTES[:1], "P")
pillow("slice.png", FIELD[:1])
run("convert", "slice.png", "-strip", "-interlace", "PNG", "slice-interlaced.png")
run("convert", "slice-bytes.bmp", "-type", "palette", "-compress", "RLE", "BMP3:slice-runs-bytes.bmp")

# Rows of the placement in ../support/known-field.ts, turned from LPS to RAS.
RAS = np.diag([-1, -1, 1, 1]) @ [[0.3, -0.64, -1.2, 11], [0.4, 0.48, 0.9, -7], [0, -0.6, 2, 23], [0, 0, 0, 1]]


def nifti(name, pixels, kind=nibabel.Nifti1Image, endian="<", scale=1, unit="mm", only_qform=False):
    image = kind(pixels.T, np.diag([scale] * 3 + [1]) @ RAS, kind.header_class(endianness=endian), dtype=pixels.dtype)
    image.header.set_xyzt_units(unit)
    if only_qform:
        image.set_qform(image.affine, 1)
        image.set_sform(None, 0)
    nibabel.save(image, name)


nifti("nifti-2-big-endian.nii.gz", FIELD.astype("i8"), nibabel.Nifti2Image, ">")
nifti("nifti-qform-metres.nii", FIELD, scale=0.001, unit="meter", only_qform=True)
nifti("nifti-pair-signed.hdr", SIGNED, nibabel.Nifti1Pair, ">", 1000, "micron")
nifti("nifti-colour.nii.gz", np.ascontiguousarray(COLOUR).view([(c, "u1") for c in "RGB"])[..., 0])
nifti("nifti-complex.nii.gz", (FIELD * (0.6 + 0.8j)).astype("c8"))
nifti("nifti-times.nii.gz", np.stack([FIELD, FIELD + 1]))

HEADER = b"NRRD0004\ntype: ushort\ndimension: 3\nsizes: 19 17 3\nendian: little\nencoding: bzip2\nbyte skip: 900\n\n"
Path("nrrd-bzip2.nrrd").write_bytes(HEADER + bz2.compress(bytes(900) + FIELD[0].tobytes()) + bz2.compress(FIELD[1:].tobytes()))
