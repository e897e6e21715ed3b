"""Reads what a solve has exported: its matrix, and its solution through VTK's own reader."""
import numpy as np
import scipy.sparse
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPRectilinearGridReader


class ExportedSystem:
    def __init__(self, folder):
        self.matrix, self.rotation_length = read_matrix(folder / "matrix.mtx")
        self.load = np.loadtxt(folder / "rhs.mtx", comments="%", usecols=0)[1:]
        grid = read_grid(folder / "solution.pvtr")
        if (positions := folder / "positions.mtx").exists():
            self.centres = np.loadtxt(positions, comments="%", usecols=0)[1:].reshape(-1, 3)
            self.displacement = read_nodes(grid, self.centres)
        else:
            self.centres, self.displacement = read_solid_cells(grid)
        self.block_size = len(self.load) // len(self.centres)

    def rigid_motions(self):
        """Orthonormal, as rows. A turn ω moves a cell by ω × x, and gives it the rotation ω if it has one."""
        motions = np.zeros((6, len(self.centres), self.block_size))
        for axis, unit in enumerate(np.eye(3)):
            motions[axis, :, :3] = unit
            motions[3 + axis, :, :3] = np.cross(unit, self.centres - self.centres.mean(axis=0))
            if self.block_size == 6:
                motions[3 + axis, :, 3:] = self.rotation_length * unit
        motions = motions.reshape(6, -1)

        # Wrong motions would cripple the peer. Right ones leave no force on most cells: those away from the supports.
        for motion in motions:
            force, scale = np.abs(self.matrix @ motion), np.abs(self.matrix.diagonal()) * np.abs(motion).max()
            assert np.mean(force < 1e-9 * scale) > 0.7, "the rigid motions do not fit the matrix"
        return np.ascontiguousarray(np.linalg.qr(motions.T)[0].T)

    def difference(self, solution):
        """The relative distance of a solution's displacement from ours."""
        displacement = solution.reshape(-1, self.block_size)[:, :3]
        return np.linalg.norm(displacement - self.displacement) / np.linalg.norm(self.displacement)


def read_matrix(path):
    """scipy's own reader takes minutes over these files."""
    with open(path) as file:
        header = []
        while not header or header[-1][0].startswith("%"):
            header.append(file.readline().split())
    size = int(header[-1][0])
    rotation_length = next((float(words[2]) for words in header if words[1] == "rotation_length"), None)
    entries = np.loadtxt(path, skiprows=len(header), dtype=[("row", "i4"), ("column", "i4"), ("value", "f8")])
    lower = scipy.sparse.csr_matrix((entries["value"], (entries["row"] - 1, entries["column"] - 1)), shape=(size, size))
    return lower + scipy.sparse.tril(lower, -1).T.tocsr(), rotation_length


def read_grid(path):
    reader = vtkXMLPRectilinearGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def read_nodes(grid, positions):
    """The displacement of the vertex at each position."""
    axes = [vtk_to_numpy(axis) for axis in (grid.GetXCoordinates(), grid.GetYCoordinates(), grid.GetZCoordinates())]
    i, j, k = (np.searchsorted((axis[1:] + axis[:-1]) / 2, along) for axis, along in zip(axes, positions.T))
    return vtk_to_numpy(grid.GetPointData().GetArray("point_displacement"))[i + len(axes[0]) * (j + len(axes[1]) * k)]


def read_solid_cells(grid):
    nodes = [vtk_to_numpy(axis) for axis in (grid.GetZCoordinates(), grid.GetYCoordinates(), grid.GetXCoordinates())]
    z, y, x = np.meshgrid(*[(axis[1:] + axis[:-1]) / 2 for axis in nodes], indexing="ij")
    hidden = grid.GetCellData().GetArray("vtkGhostType")
    solid = vtk_to_numpy(hidden) == 0 if hidden else np.full(x.size, True)
    centres = np.column_stack([x.ravel(), y.ravel(), z.ravel()])
    return centres[solid], vtk_to_numpy(grid.GetCellData().GetArray("displacement"))[solid]
