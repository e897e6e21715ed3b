"""Writes the samples that carry a geometry. Needs NumPy, SciPy and VTK.

Each image has 5 x 4 x 3 voxels of 0.5 x 0.25 x 2, with its low corner at (1, -2, 10), and the value 1 + x + 5 y + 20 z.
Component c of a vector adds 100 c. VTK writes the files that it can. The others follow their formats' descriptions.
"""
import gzip
import os
import struct

import numpy as np
import vtk
from scipy.io import FortranFile
from vtk.util.numpy_support import numpy_to_vtk

os.chdir(os.path.dirname(os.path.abspath(__file__)))
values = np.arange(1, 61, dtype="<i2").reshape(3, 4, 5)
vectors = (values[..., None] + 100 * np.arange(3)).astype("<f4")
spacing = np.array([0.5, 0.25, 2])
corner = np.array([1, -2, 10])

# The fastest index runs down z, the next up x, and the slowest down y.
turned = values[::-1, ::-1, :].transpose(1, 2, 0).copy()
turn = np.array([[0, 1, 0], [0, 0, -1], [-1, 0, 0]])
turned_spacing = spacing[[2, 0, 1]]
turned_first = corner + spacing * [0.5, 3.5, 2.5]
to_ras = np.diag([-1, -1, 1])


def save(name, *parts):
    with open(name, "wb") as file:
        file.write(b"".join(part.encode() if isinstance(part, str) else bytes(part) for part in parts))


def image(array, widths=spacing, origin=corner + spacing / 2, on_cells=False):
    result = vtk.vtkImageData()
    result.SetDimensions([n + on_cells for n in array.shape[2::-1]])
    result.SetSpacing(widths)
    result.SetOrigin(origin)
    data = numpy_to_vtk(array.reshape(60, -1), deep=True)
    data.SetName("a")
    (result.GetCellData() if on_cells else result.GetPointData()).SetScalars(data)
    return result


def write(writer, name, data, **settings):
    writer.SetFileName(name)
    writer.SetInputData(data)
    for key, value in settings.items():
        getattr(writer, "Set" + key)(value)
    writer.Write()


def vti(name, data, **settings):
    write(vtk.vtkXMLImageDataWriter(), name, data, **settings)


def matrix(rotation, shift):
    result = vtk.vtkMatrix4x4()
    result.DeepCopy(np.block([[rotation, np.reshape(shift, (3, 1))], [0, 0, 0, 1]]).ravel().astype(float))
    return result


cells = image(values, origin=corner, on_cells=True)
vti("ascii.vti", cells, DataMode=0)
vti("base64.vti", cells, DataMode=1, CompressorType=0)
vti("base64-zlib.vti", cells, DataMode=1, BlockSize=32, HeaderType=64)
vti("raw-big.vti", cells, EncodeAppendedData=0, CompressorType=0, ByteOrder=0)
vti("lz4.vti", cells, CompressorType=2)
points = image(turned, turned_spacing, turned_first - turn @ (turned_spacing * [2, 0, -1]))
points.SetExtent(2, 4, 0, 4, -1, 2)
points.SetDirectionMatrix(turn.ravel().astype(float))
vti("points-turned.vti", points, EncodeAppendedData=0, BlockSize=40)
both = image(values, origin=corner, on_cells=True)
arrow = numpy_to_vtk(vectors.reshape(60, 3), deep=True)
arrow.SetName("v")
both.GetCellData().AddArray(arrow)
vti("vectors.vti", both)
vti("vectors-ascii.vti", both, DataMode=0)

plain = matrix(to_ras, to_ras @ (corner + spacing / 2))
write(vtk.vtkNIFTIImageWriter(), "qform.nii", image(values, origin=(0, 0, 0)), QFormMatrix=plain)
write(vtk.vtkNIFTIImageWriter(), "vectors.nii.gz", image(vectors, origin=(0, 0, 0)), QFormMatrix=plain)
write(vtk.vtkNIFTIImageWriter(), "left-handed.nii", image(values, origin=(0, 0, 0)), QFormMatrix=plain, QFac=-1)
nifti = image(turned, turned_spacing, (0, 0, 0))
true = matrix(to_ras @ turn, to_ras @ turned_first)
write(vtk.vtkNIFTIImageWriter(), "qform-turned.nii", nifti, QFormMatrix=true)
write(vtk.vtkNIFTIImageWriter(), "sform-2.nii.gz", nifti, QFormMatrix=plain, SFormMatrix=true, NIFTIVersion=2)
write(vtk.vtkNIFTIImageWriter(), "scaled.nii", image(2 * values + 6, origin=(0, 0, 0)), SFormMatrix=plain,
      RescaleSlope=0.5, RescaleIntercept=-3)

write(vtk.vtkMetaImageWriter(), "zlib.mha", image(values))
write(vtk.vtkMetaImageWriter(), "vectors.mhd", image(vectors), Compression=False)
save("turned.mha", "NDims = 3\r\nDimSize = 3 5 4\r\nElementSpacing = 2 0.5 0.25\r\nTransformMatrix = 0 0 -1 1 0 0 0 -1 0\r\n"
     "Position = 1.25 -1.125 15\r\nElementByteOrderMSB = True\r\nElementType = MET_SHORT\r\nElementDataFile = LOCAL\r\n",
     turned.astype(">i2").tobytes())

packed = gzip.compress(values.tobytes(), mtime=0)
save("values.raw.gz", packed)
space = "space: LPS\nspace origin: (1.25,-1.875,11)\nspace directions: %s(0.5,0,0) (0,0.25,0) (0,0,2)\n"
save("gzip.nhdr", "NRRD0004\ntype: short\ndimension: 3\nsizes: 5 4 3\nendian: little\nencoding: gzip\n", space % "",
     "data file: values.raw.gz\n")
save("vectors.nrrd", "NRRD0004\ntype: float\ndimension: 4\nsizes: 3 5 4 3\nkinds: vector domain domain domain\nendian: little\n"
     "encoding: raw\n", space % "none ", "\n", vectors.tobytes())
save("ras-turned.nrrd", "NRRD0005\n# a: remark\ntype: unsigned short\ndimension: 3\nsizes: 3 5 4\nendian: big\nencoding: raw\n"
     "space: right-anterior-superior\nspace directions: (0,0,-2) (-0.5,0,0) (0,0.25,0)\nspace origin: (-1.25,1.125,15)\n"
     "sizes:=mine\n\n", turned.astype(">u2").tobytes())
save("ascii.nrrd", "NRRD0001\ntype: int\ndimension: 3\nsizes: 5 4 3\nspacings: 0.5 0.25 2\naxis mins: 1 -2 10\n"
     "centers: cell cell cell\nencoding: ascii\n\n", " ".join(map(str, values.ravel())), "\n")

np.save("vectors.npy", vectors)
np.savez_compressed("vectors.npz", np.asfortranarray(vectors))


def aim(name, wide, kind, data, size=(5, 4, 3), border=(0, 0, 0)):
    word = "q" if wide else "i"
    if kind in (0x150001, 0x80002):
        data = struct.pack("<" + word, len(data) + struct.calcsize(word)) + data
    header = bytes(12 if wide else 20) + struct.pack("<i21" + word, kind, 2, -8, 5, *size, *border, *[0] * 12)
    if wide:
        header += (spacing * 1e6).astype("<i8").tobytes() + bytes(16)
    else:
        header += (4 * spacing).astype("<f4").view("<u2").reshape(3, 2)[:, ::-1].tobytes() + bytes(20)
    blocks = struct.pack("<5" + word, 40 if wide else 20, len(header), 4, len(data), 0)
    save(name, "AIMDATA_V030   \0" if wide else "", blocks, header, "log\0", data, bytes(7))


aim("short-020.aim", False, 0x20002, values.tobytes())
aim("char-030.aim", True, 0x10001, values.astype("i1").tobytes())
aim("runs-030.aim", True, 0x80002, bytes([0, 0] + [n for value in range(1, 61) for n in (value, 1)]))

# Inside its border: 300 voxels of 127, 20 of 0 and 80 of 127.
aim("two-values-020.aim", False, 0x150001, bytes([127, 0, 255, 46, 20, 80]), (14, 12, 6), (2, 1, 1))


def eclipse(name, *arrays):
    with FortranFile(name, "w", ">u4") as file:
        for keyword, array in arrays:
            array = np.ravel(array)
            kind, code = ("INTE", ">i4") if array.dtype.kind == "i" else ("REAL", ">f4")
            file.write_record(np.frombuffer(struct.pack(">8si4s", keyword.ljust(8).encode(), array.size, kind.encode()), "u1"))
            for first in range(0, array.size, 1000):
                file.write_record(array[first:first + 1000].astype(code))


# Every seventh cell is inactive. The layers are 1, 2 and 4 thick, from a depth of 100.
active = values % 7 != 0
head = ("INTEHEAD", [0] * 8 + [5, 4, 3, active.sum()])
k, j, i = np.indices(values.shape)
eclipse("CASE.INIT", head, ("PORV", 1.0 * active), ("DX", (10.0 + i)[active]), ("DY", (20.0 + 0 * j)[active]),
        ("DZ", (2.0 ** k)[active]), ("DEPTH", (99 + 1.5 * 2 ** k)[active]), ("PORO", values[active] / 64))
eclipse("CASE.EGRID", ("GRIDHEAD", [1, 5, 4, 3]), ("ACTNUM", 1 * active))
eclipse("CASE.UNRST", *[array for step in (0, 5) for array in (
    ("SEQNUM", [step]), head, ("PRESSURE", values[active] + 100.0 * step),
    ("LGR", [0]), ("INTEHEAD", [0] * 8 + [2, 2, 2, 8]), ("PRESSURE", np.zeros(8)), ("ENDLGR", [1]))])
