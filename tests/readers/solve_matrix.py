"""Usage: solve_matrix.py FOLDER ...   Prints, as JSON, SciPy's direct solution of the system that was exported to each."""
import json
import sys

from scipy.io import mmread
from scipy.sparse.linalg import spsolve

systems = [(mmread(f"{folder}/matrix.mtx").tocsc(), mmread(f"{folder}/rhs.mtx")) for folder in sys.argv[1:]]
print(json.dumps([spsolve(matrix, load).tolist() for matrix, load in systems]))
