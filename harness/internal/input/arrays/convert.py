"""Lists the arrays in a file of HDF5, MAT v7.3, NetCDF, VTK or XDMF, or rewrites one as .npy, a block at a time."""

import base64
import contextlib
import io
import json
import lzma
import math
import os
import sys
import zlib
from functools import partial
from typing import Any, Callable, Iterator, Mapping, NamedTuple, Union
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

BLOCK = 1 << 22  # the most numbers in memory at once
NETCDF_FILL = 9.969209968386869e36  # what NetCDF puts where no real number was written


class Full(NamedTuple):
    """An array that may still be in its file."""

    stored: Any  # has a shape and a dtype, and can be sliced
    decode: Callable[[Any], Any] = np.asarray  # makes numbers of a block
    reversed: bool = False  # the file has the axes in reverse, as MATLAB writes them


class Stack(NamedTuple):
    """Arrays of one shape, which lie along a new axis."""

    parts: list["Value"]


class Sparse(NamedTuple):
    """A matrix in compressed columns, with the names of SciPy's .npz files."""

    shape: tuple[int, int]
    data: Any
    indices: Any
    indptr: Any


Value = Union[Full, Stack, Sparse]
# Each array is read only when it is asked for.
Arrays = Iterator[tuple[str, Callable[[], Value]]]


def is_pair(dtype: Any) -> bool:
    return [name.lower() for name in dtype.names or ()] in (["real", "imag"], ["re", "im"], ["r", "i"])


def is_numeric(dtype: Any) -> bool:
    return dtype.base.kind in "biufc" or is_pair(dtype)


def numbers(block: Any) -> Any:
    """Returns a block in a type that the harness reads."""
    block = np.asarray(block)
    if is_pair(block.dtype):
        real, imaginary = block.dtype.names
        return block[real].astype(complex) + 1j * block[imaginary]
    if block.dtype.str[1:] in ("f4", "c8"):
        return block
    return block.astype(complex if block.dtype.kind == "c" else float, copy=False)


def unpack(attributes: Mapping[str, Any], netcdf: bool, block: Any) -> Any:
    """Follows the CF conventions: a fill value becomes NaN, and the rest is scaled and offset."""
    block = np.asarray(block)
    fills = [fill for key in ("_FillValue", "missing_value") for fill in np.ravel(attributes.get(key, []))]
    if netcdf and "_FillValue" not in attributes and block.dtype.kind == "f":
        fills.append(NETCDF_FILL)
    missing = np.isin(block, np.array(fills).astype(block.dtype)) if fills else None
    if block.dtype.kind == "i" and attributes.get("_Unsigned") in ("true", b"true"):
        block = block.view(block.dtype.str.replace("i", "u"))
    block = numbers(block)
    if "scale_factor" in attributes or "add_offset" in attributes:
        scale = float(np.ravel(attributes.get("scale_factor", 1))[0])
        offset = float(np.ravel(attributes.get("add_offset", 0))[0])
        block = block.astype(np.result_type(block.dtype, float)) * scale + offset
    return block if missing is None else np.where(missing, block.dtype.type(np.nan), block)


def open_hdf5(path: str) -> Any:
    import h5py  # type: ignore
    return h5py.File(path, "r", locking=False)


def dataset(node: Any) -> Full:
    if node.size and not node.is_virtual and not node.external and node.id.get_storage_size() == 0:
        sys.exit(f"the dataset {node.name} was created, but no number was written to it; export it again")
    netcdf = "_NCProperties" in node.file.attrs or "DIMENSION_LIST" in node.attrs
    keys = ("_FillValue", "missing_value", "_Unsigned", "scale_factor", "add_offset")
    return Full(node, partial(unpack, {key: node.attrs[key] for key in keys if key in node.attrs}, netcdf))


def hdf5(group: Any, prefix: str = "", above: tuple[Any, ...] = ()) -> Arrays:
    for name in group:
        node = group.get(name)  # None for a link that leads nowhere
        if hasattr(node, "keys") and node not in (*above, group):
            yield from hdf5(node, f"{prefix}{name}/", (*above, group))
        elif hasattr(node, "dtype") and node.shape is not None and is_numeric(node.dtype):
            if "netCDF dimension but not" not in str(node.attrs.get("NAME")):
                yield prefix + name, partial(dataset, node)


def matlab_sparse(node: Any) -> Sparse:
    shape = (int(node.attrs["MATLAB_sparse"]), len(node["jc"]) - 1)
    if "data" not in node:
        return Sparse(shape, np.zeros(0), np.zeros(0, int), node["jc"][()])
    return Sparse(shape, numbers(node["data"][()]), node["ir"][()], node["jc"][()])


def matlab(node: Any, name: str = "") -> Arrays:
    """Names the arrays as MATLAB does, as in a.b{2} and s(2).K."""
    kind = node.attrs.get("MATLAB_class", b"")
    if "MATLAB_sparse" in node.attrs:
        yield name, partial(matlab_sparse, node)
    elif hasattr(node, "keys"):
        for field, child in node.items():
            if field.startswith("#"):
                continue
            if hasattr(child, "dtype") and child.dtype.kind == "O" and "MATLAB_class" not in child.attrs:
                for k, reference in enumerate(child[()].ravel(), 1):
                    yield from matlab(node.file[reference], f"{name}({k}).{field}")
            else:
                yield from matlab(child, f"{name}.{field}" if name else field)
    elif node.attrs.get("MATLAB_empty"):
        yield name, lambda: Full(np.zeros((0, 0)))
    elif kind in (b"cell", "cell"):
        for k, reference in enumerate(node[()].ravel(), 1):
            yield from matlab(node.file[reference], f"{name}{{{k}}}")
    elif is_numeric(node.dtype) and kind not in (b"char", "char") and "MATLAB_object_decode" not in node.attrs:
        yield name, lambda: dataset(node)._replace(reversed=True)


def netcdf3(path: str) -> Arrays:
    from scipy.io import netcdf_file  # type: ignore
    file = netcdf_file(path, mmap=True)
    for name, variable in file.variables.items():
        if is_numeric(variable.data.dtype):
            yield name, partial(Full, variable.data, partial(unpack, vars(variable), True))


def by_place(fields: Mapping[tuple[str, str], Callable[[], Value]]) -> Arrays:
    """Names the fields of a mesh. One that is given both at the points and in the cells is point/NAME and cell/NAME."""
    for (place, name), load in fields.items():
        twice = ("point", name) in fields and ("cell", name) in fields
        yield f"{place}/{name}" if twice else name, load


def joined(pieces: list[Any]) -> Full:
    return Full(np.concatenate(pieces), numbers)


def vtk_legacy(path: str) -> Arrays:
    import meshio  # type: ignore
    try:
        with contextlib.redirect_stderr(io.StringIO()):
            mesh = meshio.vtk.read(path)
    except meshio.ReadError as error:
        sys.exit(f"meshio cannot read the file ({error}); check that it is whole, or save it in VTK's XML format, such as .vtu or .vtp")
    fields = {("point", name): [values] for name, values in mesh.point_data.items()}
    fields.update({("cell", name): blocks for name, blocks in mesh.cell_data.items()})
    return by_place({key: partial(joined, pieces) for key, pieces in fields.items()})


class VTKFile:
    """A file in one of VTK's XML formats. meshio reads only .vtu, and only if it knows all the types of cell."""

    def __init__(self, path: str) -> None:
        with open(path, "rb") as file:
            text, appended, rest = file.read().partition(b"<AppendedData")
        tag, _, rest = rest.partition(b">")
        self.appended = memoryview(rest)[rest.find(b"_") + 1:]
        self.raw = b"raw" in tag
        self.root = ElementTree.fromstring(text + b"</VTKFile>" if appended else text)
        self.count = self.dtype(self.root.get("header_type", "UInt32"))

    def dtype(self, name: str) -> Any:
        return np.dtype(name.lower()).newbyteorder(">" if self.root.get("byte_order") == "BigEndian" else "<")

    def unpacked(self, data: memoryview, raw: bool) -> bytes:
        """Returns the bytes of the array with which data begin. Its header has its size, or the sizes of its packed blocks."""
        def length(size: int) -> int:
            return size if raw else -(-size // 3) * 4

        def take(start: int, size: int) -> bytes:
            part = data[start:start + length(size)]
            if len(part) < length(size):
                sys.exit("the file is truncated: it ends before its data do; copy or export it again")
            return (bytes(part) if raw else base64.b64decode(part))[:size]

        width = self.count.itemsize
        first = int(np.frombuffer(take(0, width), self.count)[0])
        compressor = self.root.get("compressor")
        if not compressor:
            apart = not raw and data[length(width) - 1] == ord("=")
            return take(length(width), first) if apart else take(0, width + first)[width:]
        if "LZ4" in compressor:
            sys.exit("the file is packed with LZ4; save it with the compressor ZLib, or with none")
        sizes = np.frombuffer(take(0, (3 + first) * width), self.count)[3:].tolist()
        packed = io.BytesIO(take(length((3 + first) * width), sum(sizes)))
        return b"".join(lzma.decompress(block) if "LZMA" in compressor else zlib.decompress(block) for block in map(packed.read, sizes))

    def values(self, array: Element) -> Any:
        dtype = self.dtype(array.attrib["type"])
        # VTK may put elements with an array's range before its numbers.
        words = " ".join([array.text or "", *(child.tail or "" for child in array)]).split()
        if array.get("format") == "appended":
            values = np.frombuffer(self.unpacked(self.appended[int(array.attrib["offset"]):], self.raw), dtype)
        elif array.get("format") == "binary":
            values = np.frombuffer(self.unpacked(memoryview("".join(words).encode()), False), dtype)
        else:
            values = np.array(words, float)
        return values.reshape(-1, int(array.get("NumberOfComponents") or 1))

    def field(self, pieces: list[Element]) -> Full:
        return joined([self.values(array) for array in pieces])

    def arrays(self) -> Arrays:
        fields: dict[tuple[str, str], list[Element]] = {}
        for place, tag in ("point", "PointData"), ("cell", "CellData"), ("field", "FieldData"):
            for array in self.root.iterfind(f".//{tag}/DataArray[@Name]"):
                if array.get("type") not in ("String", "Bit"):
                    fields.setdefault((place, array.attrib["Name"]), []).append(array)
        return by_place({key: partial(self.field, pieces) for key, pieces in fields.items()})


def xdmf_item(folder: str, attribute: Element) -> Full:
    item, *others = attribute.findall("DataItem")
    form = item.get("Format", "XML")
    if others or len(item) or item.get("Reference") or form not in ("XML", "HDF"):
        sys.exit(f"the field {attribute.get('Name')} is not one plain array in XML or HDF5; name its dataset, as in FILE.h5:GROUP/NAME")
    if form == "XML":
        return Full(np.array((item.text or "").split(), float).reshape([int(side) for side in item.attrib["Dimensions"].split()]))
    file, _, name = (item.text or "").strip().rpartition(":")
    if not os.path.isfile(os.path.join(folder, file)):
        sys.exit(f"the numbers are in the file {file}, which is missing; copy it too")
    if file not in linked:
        linked[file] = open_hdf5(os.path.join(folder, file))
    return dataset(linked[file][name])


def xdmf(path: str) -> Arrays:
    """Returns each field, with all its steps if it has several. meshio reads only the series that it wrote itself."""
    root = ElementTree.parse(path).getroot()
    if any(len(grid.findall("Grid")) > 1 and grid.get("CollectionType") != "Temporal" for grid in root.iter("Grid")):
        sys.exit("the mesh is in several parts; merge them, as ParaView's filter Merge Blocks does, and save that as .vtu")
    fields: dict[tuple[str, str], list[Element]] = {}
    for attribute in root.iterfind(".//Attribute[@Name]"):
        place = "cell" if attribute.get("Center") == "Cell" else "point"
        fields.setdefault((place, attribute.attrib["Name"]), []).append(attribute)

    def series(steps: list[Element]) -> Value:
        parts: list[Value] = [xdmf_item(os.path.dirname(path), step) for step in steps]
        return Stack(parts) if len(parts) > 1 else parts[0]

    return by_place({key: partial(series, steps) for key, steps in fields.items()})


READERS: dict[str, Callable[[str], Arrays]] = {
    "hdf5": lambda path: hdf5(open_hdf5(path)),
    "matlab": lambda path: matlab(open_hdf5(path)),
    "netcdf3": netcdf3,
    "vtk": vtk_legacy,
    "vtk-xml": lambda path: VTKFile(path).arrays(),
    "xdmf": xdmf,
}


def blocks(stored: Any, index: tuple[int, ...] = ()) -> Iterator[Any]:
    """Yields all that lies under some first indices, in the order of storage."""
    shape = stored.shape[len(index):]
    each = math.prod(shape[1:])
    if math.prod(shape) <= BLOCK:
        yield stored[index]
    elif each > BLOCK:
        for k in range(shape[0]):
            yield from blocks(stored, (*index, k))
    else:
        step = BLOCK // each
        for k in range(0, shape[0], step):
            yield stored[(*index, slice(k, k + step))]


def flatten(value: Value) -> tuple[tuple[int, ...], list[Full]]:
    """Returns the shape in the order of storage, and the arrays that fill it. Those of a stack lose their axes of length 1."""
    if isinstance(value, Sparse):
        sys.exit("sparse matrices cannot be taken together; name each in a list")
    if isinstance(value, Full):
        return value.stored.shape + value.stored.dtype.shape, [value]
    parts = [flatten(part) for part in value.parts]
    shapes = [tuple(side for side in shape if side != 1) for shape, _ in parts]
    for k, shape in enumerate(shapes):
        if shape != shapes[0]:
            sys.exit(f"array 1 has the shape {shapes[0]}, and array {k + 1} has {shape}; name only arrays of one shape")
    return (len(parts), *shapes[0]), [full for _, fulls in parts for full in fulls]


def encode(value: Value) -> Iterator[bytes]:
    """Yields an .npy file, or the .npz file of a sparse matrix."""
    out = io.BytesIO()
    if isinstance(value, Sparse):
        np.savez(out, format="csc", **value._asdict())
        yield out.getvalue()
        return
    shape, fulls = flatten(value)
    dtype = np.result_type(*{numbers(full.decode(np.zeros(0, full.stored.dtype))).dtype for full in fulls})
    header = {"descr": dtype.str, "fortran_order": fulls[0].reversed, "shape": shape[::-1] if fulls[0].reversed else shape}
    np.lib.format.write_array_header_1_0(out, header)  # type: ignore
    yield out.getvalue()
    for full in fulls:
        for block in blocks(full.stored):
            yield np.asarray(full.decode(block), dtype).tobytes()


# The file that was listed last stays open, and so do those to which it links, since its arrays are asked for next.
listed: dict[str, dict[str, Callable[[], Value]]] = {}
linked: dict[str, Any] = {}


def convert(path: str, reader: str, action: str, *names: str) -> Iterator[bytes]:
    """Yields the names of the arrays as JSON if the action is "list", one array for "read", and several as one for "stack"."""
    if action == "list" or path not in listed:
        listed.clear()
        linked.clear()
        listed[path] = dict(READERS[reader](path))
    arrays = listed[path]
    if action == "list":
        yield json.dumps(list(arrays)).encode()
    elif action == "read":
        yield from encode(arrays[names[0]]())
    else:
        yield from encode(Stack([arrays[name]() for name in names]))
