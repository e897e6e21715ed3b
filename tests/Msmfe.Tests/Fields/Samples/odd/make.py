"""Writes files with unusual layouts and descriptions, with h5py and tifffile. Run it in this folder.

Hdf5Tests and TiffDescriptionTests compute the same values.
"""
import ctypes
import ctypes.util
import zlib

import h5py
import numpy as np
import tifffile

SHAPE = (3, 5, 11)


def counting(shape=SHAPE, dtype="int16"):
    return (np.arange(np.prod(shape)) % 251).reshape(shape).astype(dtype)


def low_level(file, name, prepare, stored=h5py.h5t.STD_I16LE, greatest=None):
    properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    prepare(properties)
    space = h5py.h5s.create_simple(SHAPE, greatest)
    dataset = h5py.Dataset(h5py.h5d.create(file.id, name.encode(), stored, space, properties))
    dataset[...] = counting()


def early(properties):
    properties.set_chunk((2, 2, 4))
    properties.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)


def unfiltered_edges(properties):
    properties.set_chunk((2, 2, 4))
    properties.set_shuffle()
    library = ctypes.CDLL(ctypes.util.find_library("hdf5_serial") or ctypes.util.find_library("hdf5"))
    assert library.H5Pset_chunk_opts(ctypes.c_int64(properties.id), 2) == 0


def virtual(file, name, parts, dtype="int16"):
    layout = h5py.VirtualLayout(SHAPE, dtype)
    for where, source in parts:
        layout[where] = source
    file.create_virtual_dataset(name, layout, fillvalue=-7)


def source(file, name, shape=SHAPE):
    return h5py.VirtualSource(file, name, shape)


# Every dataset in "right" holds counting().
for formats in ["earliest", "latest"]:
    with h5py.File(f"{formats}.h5", "w", libver=formats) as file:
        right = file.create_group("right")
        for name, options in {
            "fletcher": dict(fletcher32=True),
            "scale-offset": dict(scaleoffset=0),
            "roomy": dict(maxshape=(9, 9, 20), compression="gzip"),
            "unlimited-z": dict(maxshape=(None, 9, 20)),
            "unlimited-y": dict(maxshape=(9, None, 20), compression="gzip"),
            "unlimited-x": dict(maxshape=(3, 5, None), chunks=(1, 1, 1)),
            "unlimited-all": dict(maxshape=(None,) * 3, chunks=(1, 1, 1), shuffle=True),
            "single": dict(chunks=SHAPE, fletcher32=True),
        }.items():
            right.create_dataset(name, data=counting(), **{"chunks": (2, 2, 4), **options})
        right.create_dataset("channel", data=counting()[..., None], chunks=(2, 2, 4, 2), maxshape=(3, 5, 11, 3))
        low_level(right, "implicit", early, greatest=(4, 7, 13))
        low_level(right, "compact", lambda properties: properties.set_layout(h5py.h5d.COMPACT))

        # Slice k skips the filters whose bits are set in k + 1.
        masked = right.create_dataset("masked", SHAPE, "int16", chunks=(1, 5, 11), shuffle=True, compression="gzip")
        for k, plane in enumerate(counting()):
            stored = plane.tobytes() if (k + 1) & 1 else plane.view("uint8").reshape(-1, 2).T.tobytes()
            masked.id.write_direct_chunk((k, 0, 0), stored if (k + 1) & 2 else zlib.compress(stored), k + 1)

        if formats == "latest":
            low_level(right, "unfiltered-edges", unfiltered_edges)
            right.create_dataset("paged", data=counting(), chunks=(1, 2, 6), maxshape=(3, 30, 300))
            right.create_dataset("paged-unlimited", data=counting(), chunks=(1, 3, 11), maxshape=(None, 15, 300_000))

with h5py.File("sources.h5", "w") as file:
    for k, plane in enumerate(counting()):
        file.create_dataset(f"slice{k}", data=plane.astype("uint8"), chunks=(5, 11), compression="gzip")
    file["flat"] = counting().ravel()
    file["pairs"] = np.stack([0 * counting(), counting()], axis=-1)
    file["all"] = counting()

with h5py.File("links.h5", "w") as file:
    right = file.create_group("right")
    slices = [(np.s_[k], source("sources.h5", f"slice{k}", SHAPE[1:])) for k in range(3)]
    virtual(right, "slices", slices)
    virtual(right, "reshaped", [(np.s_[:], source("sources.h5", "flat", (165,)))])
    virtual(right, "component", [(np.s_[:], source("sources.h5", "pairs", SHAPE + (2,))[..., 1])])
    virtual(right, "interleaved", [(np.s_[:, :, n::2], source("sources.h5", "all")[:, :, n::2]) for n in range(2)])
    virtual(right, "nested", [(np.s_[:], source(".", "right/slices"))])
    right["link"] = h5py.ExternalLink("latest.h5", "/right/roomy")
    open("values.bin", "wb").write(b"head" + counting().tobytes())
    right.create_dataset("external", SHAPE, "int16", external=[("values.bin", 4, 100), ("values.bin", 104, h5py.h5f.UNLIMITED)])
    virtual(file, "gap", slices[:2])
    virtual(file, "lost-file", [(np.s_[:], source("lost.h5", "all"))])
    virtual(file, "lost-dataset", [(np.s_[:], source("sources.h5", "lost"))])
    virtual(file, "narrower", [(np.s_[:], source("sources.h5", "all"))], "int8")
    file.create_dataset("short-external", SHAPE, "int32", external=[("values.bin", 0, 660)])

with h5py.File("meanings.h5", "w") as file:
    for name, data, order in [
        ("xyz", counting().T, "xyz"),
        ("fixed-text", counting().T, np.bytes_("XYZ")),
        ("zyx", counting(), "zyx"),
        ("yxz", counting(), "yxz"),
    ]:
        file.create_dataset(name, data=data).attrs["permute_order"] = order
    file.create_dataset("packed", data=counting()).attrs.update(scale_factor=np.float32(0.5), add_offset=[-3])
    file.create_dataset("unwritten", SHAPE, "int16", fillvalue=-7)
    file.create_dataset("big-labels", data=counting(dtype=">i2"), dtype=h5py.enum_dtype({"air": 0}, basetype=">i2"))
    shifted = h5py.h5t.STD_I16LE.copy()
    shifted.set_precision(12)
    shifted.set_offset(2)
    low_level(file, "shifted", lambda properties: None, shifted)
    brain = h5py.h5t.IEEE_F32LE.copy()
    brain.set_fields(15, 7, 8, 0, 7)
    brain.set_size(2)
    low_level(file, "bfloat16", lambda properties: None, brain)


def tiff(name, data=counting(dtype="uint16"), **options):
    tifffile.imwrite(name, data, photometric="minisblack", **options)


def described(name, text, data=counting(dtype="uint16")):
    tiff(name, data, description=text, metadata=None)


def imagej(name, text, data=counting(dtype="uint16")):
    described(name, "ImageJ=1.54f\nimages=3\nslices=3\n" + text, data)


imagej("line.tif", "cf=0\nc0=-1024.0\nc1=0.5\n")
imagej("clipped-parabola.tif", "cf=1\nc0=-100.0\nc1=0.0\nc2=2.0\nzeroclip=true\n")
imagej("signed.tif", "cf=0\nc0=-32768.0\nc1=1.0\n", counting())
imagej("rodbard.tif", "cf=7\nc0=1.0\nc1=2.0\nc2=3.0\nc3=4.0\n")
tiff("imagej-channels.tif", imagej=True, metadata={"axes": "CYX"})
tiff("imagej-frames.tif", imagej=True, metadata={"axes": "TYX"})
tiff("unlabelled.ome.tif", counting((6, 2, 2), "uint8"))
tiff("times.ome.tif", metadata={"axes": "TYX"})
tiff("stack.ome.tif", metadata={"axes": "ZYX"})
tiff("tifffile-channels.tif", metadata={"axes": "CYX"})
tiff("appended.tif", counting(dtype="uint16")[:2])
tiff("appended.tif", counting(dtype="uint16")[2:], append=True)
described(
    "reversed.ome.tif",
    '<OME><Image><Pixels SizeZ="3" SizeC="1" SizeT="1">'
    + "".join(f'<TiffData FirstZ="{k}" IFD="{2 - k}"/>' for k in range(3))
    + "</Pixels></Image></OME>",
    counting(dtype="uint16")[::-1],
)
described("companion.ome.tif", '<OME><BinaryOnly MetadataFile="a.companion.ome"/></OME>')

# One slice that kept its stack's description, and has text after its pixels.
described("extracted.tif", "ImageJ=1.54f", counting((2, 2), "uint8"))
tifffile.tiffcomment("extracted.tif", "ImageJ=1.54f\nimages=3\nslices=3\n")
