"""Writes files for the tests into the current folder, with the packages that users write them with."""

import base64
import zlib

import h5py
import meshio
import netCDF4
import numpy as np

U = np.array([[1.0, 0, 2], [0, 3, 0]])
CUBE = np.arange(12.0).reshape(2, 3, 2)

with h5py.File("data.h5", "w") as f:
    f["u"] = U
    f["run/big endian"] = U.astype(">i2")
    f.create_dataset("run/half", data=U.astype("f2"), compression="gzip")
    f["z"] = U * (1 + 2j)
    f["cube"] = CUBE
    f["title"] = "words"
    f["run/loop"] = f["run"]
    f.create_dataset("unwritten", (10**6, 10**6), "f8", chunks=(10, 10))
    for k in 1, 2, 10:
        f[f"runs/{k}/u"] = [k, -k]
    f["uneven/1"] = [1]
    f["uneven/2"] = [1, 2]
with h5py.File("lone.h5", "w", userblock_size=1024) as f:
    f["a/b"] = U
with h5py.File("long.h5", "w") as f:
    f["u"] = np.arange(2 * (2**22 + 1), dtype="i4").reshape(2, 1, -1)
with open("data.h5", "rb") as whole, open("cut.h5", "wb") as cut:
    cut.write(whole.read(3000))

with h5py.File("v73.mat", "w", userblock_size=512) as f:
    def variable(name, values, kind="double"):
        f[name] = np.transpose(values)
        f[name].attrs["MATLAB_class"] = np.bytes_(kind)
        return f[name].ref

    variable("U", U)
    variable("cube", CUBE)
    variable("s/z", np.rec.fromarrays([U, 2 * U], names="real,imag"))
    variable("title", [[104, 105]], "char")
    variable("c", np.array([[variable("#refs#/a", [[1.0]]), variable("#refs#/b", U)]], h5py.ref_dtype), "cell")
    f["t/K"] = np.array([[f["#refs#/a"].ref], [f["#refs#/b"].ref]], h5py.ref_dtype)
    f["K/data"], f["K/ir"], f["K/jc"] = [1.0, 3, 2], np.uint64([0, 1, 0]), np.uint64([0, 1, 2, 3])
    f["K"].attrs["MATLAB_sparse"] = np.uint64(2)
with open("v73.mat", "r+b") as mat:
    mat.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")

for name, kind in ("3.nc", "NETCDF3_CLASSIC"), ("4.nc", "NETCDF4"), ("5.nc", "NETCDF3_64BIT_DATA"):
    with netCDF4.Dataset(name, "w", format=kind) as f:
        f.createDimension("t", None)
        f.createDimension("x", 3)
        packed = f.createVariable("packed", "i2", ("t", "x"), fill_value=-99)
        packed.scale_factor = 0.5
        packed.add_offset = 10
        packed[:] = np.ma.masked_equal(U, 3)
        f.createVariable("part", "f4", ("t", "x"))[1] = U[0]
        marked = f.createVariable("marked", "f4", ("x",), fill_value=1e20)
        marked[:] = [1, 1e20, 2]

POINTS = np.array([[0.0, 0, 0], [1, 0, 0], [0, 1, 0]])
CELLS = [("triangle", np.array([[0, 1, 2]])), ("line", np.array([[0, 1]]))]
mesh = meshio.Mesh(POINTS, CELLS, {"p": np.array([1.0, 2, 3]), "v": 2 * POINTS}, {"p": [np.array([4.0]), np.array([5.0])]})
mesh.write("text.vtk", binary=False)
mesh.write("binary.vtk")
mesh.write("text.vtu", binary=False)
mesh.write("plain.vtu", compression=None)
mesh.write("zlib.vtu")
mesh.write("lzma.vtu", compression="lzma", header_type="UInt64")
mesh.write("linked.xdmf")
mesh.write("inline.xdmf", data_format="XML")
with meshio.xdmf.TimeSeriesWriter("series.xdmf") as series:
    series.write_points_cells(POINTS, CELLS[:1])
    for k, row in enumerate(U):
        series.write_data(k, point_data={"u": row})


def image(name, attributes, encoding, first, second):
    """Writes two arrays behind the XML, as ParaView does."""
    array = '<DataArray type="Float64" Name="{}" format="appended" offset="{}"/>'
    start = (f'<?xml version="1.0"?>\n<VTKFile type="ImageData" version="2.2" {attributes}><ImageData><Piece><PointData>'
             f'{array.format("a", 0)}{array.format("b", len(first))}</PointData></Piece></ImageData>'
             f'<AppendedData encoding="{encoding}">\n _')
    with open(name, "wb") as file:
        file.write(start.encode() + first + second + b"\n</AppendedData></VTKFile>\n")


def zipped(row):
    blocks = [zlib.compress(row[:2].tobytes()), zlib.compress(row[2:].tobytes())]
    return base64.b64encode(np.uint32([2, 16, 8, *map(len, blocks)])) + base64.b64encode(b"".join(blocks))


image("raw.vti", 'byte_order="BigEndian" header_type="UInt64"', "raw",
      *((24).to_bytes(8, "big") + row.astype(">f8").tobytes() for row in U))
image("zlib.vti", 'compressor="vtkZLibDataCompressor"', "base64", *map(zipped, U))
with open("raw.vti", "rb") as whole, open("cut.vti", "wb") as cut:
    cut.write(whole.read().partition(b"\n</AppendedData>")[0][:-8])
