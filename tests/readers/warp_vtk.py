"""Usage: warp_vtk.py FILE.pvtr   Prints, as JSON, the visible surface's points before and after Warp By Vector."""
import json
import sys

from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersGeneral import vtkWarpVector
from vtkmodules.vtkIOXML import vtkXMLPRectilinearGridReader

reader = vtkXMLPRectilinearGridReader()
reader.SetFileName(sys.argv[1])
warp = vtkWarpVector()
warp.SetInputConnection(reader.GetOutputPort())
warp.Update()
grid, warped = reader.GetOutput(), warp.GetOutput()

# A point is on the surface unless eight visible cells meet there.
cells_at = {}
for cell in range(warped.GetNumberOfCells()):
    if warped.IsCellVisible(cell):
        corners = warped.GetCell(cell)
        for corner in range(8):
            cells_at[corners.GetPointId(corner)] = cells_at.get(corners.GetPointId(corner), 0) + 1
surface = [point for point, cells in cells_at.items() if cells < 8]

data = grid.GetCellData()
arrays = [data.GetArray(n) for n in range(data.GetNumberOfArrays())]
print(json.dumps({
    "before": [x for point in surface for x in grid.GetPoint(point)],
    "after": vtk_to_numpy(warped.GetPoints().GetData())[surface].ravel().tolist(),
    "components": {
        array.GetName(): " ".join(array.GetComponentName(n) or "" for n in range(array.GetNumberOfComponents()))
        for array in arrays},
}))
