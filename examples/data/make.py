#!/usr/bin/python3
"""Writes the made-up data of the bone, polycrystal and depletion examples, beside this script. Needs NumPy."""
import gzip
import pathlib
import struct

import numpy as np

HERE = pathlib.Path(__file__).resolve().parent


def centres(cells, spacing):
    """The coordinates z, y and x of each voxel's centre, indexed in that order."""
    return np.meshgrid(*[(np.arange(count) + 0.5) * spacing for count in reversed(cells)], indexing="ij")


def write_nrrd(name, voxels, spacing):
    header = ("NRRD0004\ntype: uint8\ndimension: 3\nspace dimension: 3\nencoding: gzip\n"
              f"sizes: {voxels.shape[2]} {voxels.shape[1]} {voxels.shape[0]}\n"
              f"space directions: ({spacing},0,0) (0,{spacing},0) (0,0,{spacing})\n"
              f"space origin: ({spacing / 2},{spacing / 2},{spacing / 2})\n\n")
    (HERE / name).write_bytes(header.encode() + gzip.compress(voxels.astype(np.uint8).tobytes(), mtime=0))


def bone():
    """An oval shell, labelled 127, round a gyroid of struts, labelled 100. The top is cut at a slant."""
    z, y, x = centres((72, 60, 36), 0.1)
    radius = np.hypot((x - 3.6) / 3.2, (y - 3.0) / 2.6)
    a, b, c = (2 * np.pi / 1.8 * coordinate for coordinate in (x, y, z))
    struts = np.sin(a) * np.cos(b) + np.sin(b) * np.cos(c) + np.sin(c) * np.cos(a) > 0.45
    labels = np.select([radius > 1, radius > 0.85, struts], [0, 127, 100])
    write_nrrd("bone.nrrd", labels * (z > 0.2) * (z < 3.1 + 0.04 * x), 0.1)


def polycrystal():
    """Thirty periodic Voronoi grains, with orientations drawn evenly from all rotations."""
    random = np.random.RandomState(1)
    points = np.stack(centres((16, 16, 16), 1 / 16), axis=-1)
    offsets = (points[..., None, :] - random.rand(30, 3) + 0.5) % 1 - 0.5
    write_nrrd("grains.nrrd", (offsets**2).sum(-1).argmin(-1), 0.005)
    rows = [f"{grain},{2 * np.pi * u:.4f},{np.arccos(2 * v - 1):.4f},{2 * np.pi * w:.4f}\n"
            for grain, (u, v, w) in enumerate(random.rand(30, 3))]
    (HERE / "grains.csv").write_text("grain,phi1,Phi,phi2\n" + "".join(rows))


def eclipse_array(keyword, kind, values):
    """A header and up to 1,000 values, as two big-endian Fortran records."""
    records = (struct.pack(">8si4s", keyword.ljust(8).encode(), len(values), kind.encode()),
               np.asarray(values, ">i4" if kind == "INTE" else ">f4").tobytes())
    return b"".join(struct.pack(">i", len(record)) + record + struct.pack(">i", len(record)) for record in records)


def depletion():
    """A reservoir of 10 x 10 x 2 cells. The pressure falls first round a well, and at last by 100 bar everywhere."""
    (HERE / "FIELD.grdecl").write_text(
        "METRIC\nDIMENS\n10 10 2 /\nDX\n200*200 /\nDY\n200*200 /\nDZ\n200*50 /\nTOPS\n100*950 /\nPORO\n100*0.22 100*0.18 /\n")
    _, y, x = centres((10, 10, 2), 200)
    header = np.zeros(411)
    header[8:12] = 10, 10, 2, 200
    steps = b""
    for step, reach in enumerate((1e-3, 400, 900, np.inf)):
        pressure = 200 - 100 * np.exp(-(np.hypot(x - 600, y - 800) / reach)**2)
        steps += (eclipse_array("SEQNUM", "INTE", [step]) + eclipse_array("INTEHEAD", "INTE", header)
                  + eclipse_array("PRESSURE", "REAL", pressure.ravel()))
    (HERE / "FIELD.UNRST").write_bytes(steps)


bone()
polycrystal()
depletion()
