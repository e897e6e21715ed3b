#!/usr/bin/python3
"""Solves the examples and redraws the tutorials' pictures. Needs Debian's python3-vtk9 and python3-matplotlib."""
import pathlib
import subprocess
import tempfile

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import PolyCollection
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPRectilinearGridReader

HERE = pathlib.Path(__file__).resolve().parent
ROOT = HERE.parent.parent


def solve(name, *options):
    """The nodes along each axis, and the cell arrays indexed (x, y, z, component)."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([ROOT / "scripts/msmfe", "solve", ROOT / f"examples/{name}.toml", "--quiet", "--output", folder, *options], check=True)
        reader = vtkXMLPRectilinearGridReader()
        reader.SetFileName(f"{folder}/solution.pvtr")
        reader.Update()
    grid = reader.GetOutput()
    nodes = [vtk_to_numpy(axis).copy() for axis in (grid.GetXCoordinates(), grid.GetYCoordinates(), grid.GetZCoordinates())]
    shape = [len(axis) - 1 for axis in reversed(nodes)]
    cells = grid.GetCellData()
    return nodes, {cells.GetArrayName(n): vtk_to_numpy(cells.GetArray(n)).reshape(*shape, -1).transpose(2, 1, 0, 3).copy()
                   for n in range(cells.GetNumberOfArrays())}


def centres(nodes):
    return (nodes[1:] + nodes[:-1]) / 2


def save(figure, name):
    figure.savefig(HERE / f"{name}.png", dpi=90, bbox_inches="tight")


def surface(name):
    _, fields = solve(name)
    stress = fields["von_mises"][..., 0]
    solid = np.pad(fields["vtkGhostType"][..., 0] == 0 if "vtkGhostType" in fields else np.ones(stress.shape, bool), 1)
    view = np.array([[-0.5, 0.866, 0], [-0.324, -0.187, 0.927], [0.803, 0.464, 0.375]])
    scale = plt.cm.ScalarMappable(plt.Normalize(0, np.percentile(stress[stress > 0], 99)), "turbo")
    faces, colours = [], []
    for axis, light in enumerate((0.85, 0.65, 1.0)):
        cells = np.argwhere((solid & ~np.roll(solid, -1, axis))[1:-1, 1:-1, 1:-1])
        corners = np.roll([[1, 0, 0], [1, 1, 0], [1, 1, 1], [1, 0, 1]], axis, 1)
        faces.append((cells[:, None] + corners) @ view.T)
        colours.append(scale.to_rgba(stress[tuple(cells.T)])[:, :3] * light)
    faces, colours = np.concatenate(faces), np.concatenate(colours)
    order = np.argsort(faces[..., 2].mean(1))
    figure, plot = plt.subplots(figsize=(7.5, 6.5))
    plot.add_collection(PolyCollection(faces[order, :, :2], facecolors=colours[order], edgecolors=colours[order], linewidths=0.3))
    plot.autoscale()
    plot.set(aspect=1)
    plot.axis("off")
    figure.colorbar(scale, ax=plot, shrink=0.6, extend="max", label="von Mises stress (MPa)")
    save(figure, name)


def reservoir():
    (x, _, z), fields = solve("reservoir", "--refine", "2")
    figure, plot = plt.subplots(figsize=(8, 4))
    sinking = 1e3 * fields["displacement"][:, 0, :, 2].T
    mesh = plot.pcolormesh(x / 1e3, z / 1e3, sinking, cmap="RdBu", vmin=sinking.min(), vmax=-sinking.min(), edgecolors="#00000018", linewidth=0.2)
    plot.add_patch(plt.Rectangle((0, -1.05), 1, 0.1, fill=False))
    plot.set(xlim=(0, 4.5), ylim=(-2.75, 0), aspect=1, xlabel="x (km)", ylabel="z (km)")
    figure.colorbar(mesh, label="vertical displacement (mm)")
    save(figure, "reservoir")


def rubber_block():
    (x, _, z), fields = solve("rubber-block")
    figure, (section, profile) = plt.subplots(2, figsize=(8, 4.6), sharex=True, height_ratios=(1, 1.6), layout="constrained")
    figure.colorbar(section.pcolormesh(x, z, fields["displacement"][:, 0, :, 0].T), ax=section, label="$u_x$ (mm)")
    section.axhline(5, color="white", linewidth=0.8)
    section.set(ylabel="z (mm)")

    # The thin pad's pressure: ∇²p − (12 G / K t²) p = −12 G ε / t², with p = 0 at the edges of the square.
    source, n = 12 * 0.01 / 10**2, np.arange(1, 200, 2)[:, None]
    wave = n * np.pi / 100
    decay = np.sqrt(wave**2 + 12 / (2000 * 10**2))
    terms = 4 * source / (n * np.pi * decay**2) * (1 - 1 / np.cosh(50 * decay)) * np.sin(wave * (x + 50))
    profile.plot(x, terms.sum(0), "k-", label="thin-pad theory")
    profile.plot(centres(x), -fields["stress"][:, 0, 0, :3].mean(1), "o", markersize=4, label="computed, in the middle plane")
    profile.set(xlabel="x (mm)", ylabel="pressure (MPa)")
    profile.legend()
    save(figure, "rubber-block")


def footing():
    (x, _, z), fields = solve("footing", "--set", "flow.undrained=false", "--set", "flow.end=0.8", "--set", "flow.count=8")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([ROOT / "scripts/msmfe", "solve", ROOT / "examples/footing.toml", "--quiet", "--output", folder], check=True)
        history = np.genfromtxt(f"{folder}/probes.csv", delimiter=",", names=True, deletechars="")[1:]
    figure, (section, plot) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    mesh = section.pcolormesh(x, z, fields["pore_pressure"][:, 0, :, 0].T, edgecolors="#ffffff20", linewidth=0.2)
    section.set(xlim=(0, 8), ylim=(-8, 0), aspect=1, xlabel="x (m)", ylabel="z (m)")
    figure.colorbar(mesh, label="pore pressure after 0.8 days (kPa)")
    plot.semilogx(history["time"], -1e3 * history["centre.displacement.z"], "o-", markersize=3, label="settlement of the centre (mm)")
    plot.semilogx(history["time"], history["below.pore_pressure"], "o-", markersize=3, label="pore pressure 3 m below it (kPa)")
    plot.set(xlabel="time (days)")
    plot.legend()
    save(figure, "footing")


for example in ("lattice", "bone", "polycrystal"):
    surface(example)
reservoir()
rubber_block()
footing()
