"""Writes the sample arrays with NumPy, tifffile, h5py and libtiff's tiffcp, which share no code with the readers.

Run it in this folder. A name begins with its type, and SampleFileTests computes the same values.
"""
import os
import subprocess

import h5py
import numpy as np
import tifffile


def sample(dtype, shape=(3, 5, 11)):
    dtype = np.dtype(dtype)
    base = ((7 * np.arange(np.prod(shape)) + 3) % 101).reshape(shape)
    scale = {1: 2, 2: 600, 4: 4e7, 8: 1e17}[dtype.itemsize]
    return {"b": base % 2, "u": base * scale, "i": (base - 50) * scale, "f": (base - 50) / 4}[dtype.kind].astype(dtype)


TYPES = ["bool", "uint8", "uint16", "uint32", "uint64", "int8", "int16", "int32", "int64", "float16", "float32", "float64"]
WIDE = (3, 18, 21)


def big(name):
    return np.dtype(name).newbyteorder(">")


# NumPy
np.save("float64.npy", sample("float64"))
np.save("int16-big-fortran.npy", np.asfortranarray(sample(big("int16"))))
np.save("uint8-xyz.npy", np.ascontiguousarray(sample("uint8").T))
np.save("uint8-xyz-fortran.npy", sample("uint8").T)
np.save("uint8-yzx.npy", np.ascontiguousarray(sample("uint8").transpose(1, 0, 2)))
np.save("uint8-xzy.npy", np.ascontiguousarray(sample("uint8").transpose(2, 0, 1)))
np.save("uint8-plane.npy", sample("uint8", (5, 11)))
np.save("uint8-flat.npy", sample("uint8").ravel())
with open("uint8-version3.npy", "wb") as file:
    np.lib.format.write_array(file, sample("uint8")[None, ..., None], version=(3, 0))
np.savez("int32-stored.npz", sample("int32"))
np.savez_compressed("uint8-compressed.npz", sample("uint8"))
np.savez_compressed(
    "arrays.npz",
    **{name: sample(name) for name in TYPES},
    **{name + "-big": sample(big(name)) for name in TYPES},
    complex=np.zeros((2, 2, 2), complex),
    records=np.zeros(2, [("a", "f4")]),
    vectors=np.zeros((2, 2, 2, 3)),
)


# TIFF
def tiff(name, data, **options):
    tifffile.imwrite(name + ".tif", data, **{"photometric": "minisblack", **options})


def recompress(name, data, *options):
    tiff("plain", data, metadata=None)
    subprocess.run(["tiffcp", *options, "plain.tif", name + ".tif"], check=True)
    os.remove("plain.tif")


tiff("bool", sample("bool"))
tiff("int16-big", sample("int16"), byteorder=">", rowsperstrip=2)
tiff("float64-big", sample("float64"), byteorder=">")
tiff("uint32-bigtiff", sample("uint32"), bigtiff=True)
tiff("float32-bigtiff-big", sample("float32"), bigtiff=True, byteorder=">", compression="zlib")
tiff("uint16-deflate", sample("uint16"), compression="zlib", predictor=True, rowsperstrip=3)
tiff("uint16-wide-tiles", sample("uint16", WIDE), tile=(16, 16), compression="zlib")
tiff("uint16-imagej", sample("uint16"), imagej=True, byteorder=">", metadata={"axes": "ZYX"})
tiff("uint16-imagej-one-directory", sample("uint16"), imagej=True, byteorder=">", truncate=True, metadata={"axes": "ZYX"})
tiff("uint8-one-directory", sample("uint8"), truncate=True)
tiff("uint8-palette", sample("uint8"), photometric="palette", colormap=np.zeros((3, 256), "uint16"), compression="zlib")
tiff("uint8-plane", sample("uint8", (5, 11)))
with tifffile.TiffWriter("uint8-thumbnail.tif") as writer:
    writer.write(sample("uint8"), photometric="minisblack")
    writer.write(np.zeros((2, 2, 3), "uint8"), photometric="rgb", subfiletype=1)
recompress("uint16-lzw-big", sample("uint16"), "-B", "-c", "lzw:2", "-r", "2")
recompress("float32-lzw", sample("float32"), "-c", "lzw:3")
recompress("uint8-packbits", sample("uint8"), "-c", "packbits")
recompress("bool-fax", sample("bool"), "-c", "g4")
recompress("bool-wide-tiles", sample("bool", WIDE), "-t", "-w", "16", "-l", "16", "-f", "lsb2msb")
recompress("bool-fax3", sample("bool"), "-c", "g3:2d")
recompress("uint16-wide-tiles-big", sample("uint16", WIDE), "-B", "-8", "-t", "-w", "16", "-l", "16")
recompress("jpeg", sample("uint8"), "-c", "jpeg:100", "-r", "8")
recompress("zstd", sample("uint8"), "-c", "zstd")
tiff("colour", np.zeros((2, 2, 3), "uint8"), photometric="rgb")
tiff("hyperstack", np.zeros((2, 2, 2, 2), "uint8"), imagej=True, metadata={"axes": "ZCYX"})
os.makedirs("uint8-slices", exist_ok=True)
for number, plane in enumerate(sample("uint8"), 9):
    tiff(f"uint8-slices/scan2_{number}", plane)

# HDF5
with h5py.File("arrays.h5", "w") as file:
    for name in TYPES:
        file[name] = sample(name)
    file["big"] = sample(big("uint16"))
    file.create_dataset("int32-chunks", data=sample("int32"), chunks=(2, 3, 4), compression="gzip", shuffle=True, fletcher32=True)
    file.create_dataset("uint8-flat", data=sample("uint8").ravel(), chunks=(70,))
    file["uint8-plane"] = sample("uint8", (5, 11))
    file["image/phases/uint8"] = sample("uint8")[..., None]
    file["uint8-link"] = h5py.SoftLink("/image/phases/uint8")
    file["text"] = np.array([b"ab", b"cd"])
    file.create_dataset("lzf", data=np.zeros((3, 5, 11)), compression="lzf")
with h5py.File("float32-latest.h5", "w", libver="latest", userblock_size=512) as file:
    file.create_dataset("a/ms", data=sample("float32"), chunks=(1, 5, 6), maxshape=(None, 5, 11), compression="gzip")
with h5py.File("uint16-contiguous.h5", "w") as file:
    file["ms"] = sample("uint16")
with h5py.File("fill.h5", "w") as file:
    file.create_dataset("ms", (2, 1, 2), "int16", chunks=(1, 1, 2), fillvalue=-7)[1] = [4, 5]
