"""Usage: read_vtk.py FILE.pvtr ...   Prints, as JSON, what VTK's own reader finds in each file."""
import json
import sys

from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter
from vtkmodules.vtkIOXML import vtkXMLPRectilinearGridReader


def read(path):
    reader = vtkXMLPRectilinearGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    axes = grid.GetXCoordinates(), grid.GetYCoordinates(), grid.GetZCoordinates()
    data = grid.GetCellData()
    arrays = [data.GetArray(n) for n in range(data.GetNumberOfArrays())]
    surface = vtkDataSetSurfaceFilter()
    surface.SetInputData(grid)
    surface.Update()
    return {
        "pieces": reader.GetNumberOfPieces(),
        "nodes": [vtk_to_numpy(axis).tolist() for axis in axes],
        "types": {array.GetName(): f"{array.GetDataTypeAsString()} {array.GetNumberOfComponents()}" for array in arrays},
        "arrays": {array.GetName(): vtk_to_numpy(array).ravel().tolist() for array in arrays},
        "points": vtk_to_numpy(grid.GetPointData().GetArray("point_displacement")).ravel().tolist(),
        "hidden": [cell for cell in range(grid.GetNumberOfCells()) if not grid.IsCellVisible(cell)],
        "drawn_faces": surface.GetOutput().GetNumberOfCells(),
    }


print(json.dumps([read(path) for path in sys.argv[1:]]))
