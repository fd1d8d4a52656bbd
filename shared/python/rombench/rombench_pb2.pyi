from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
RUNG_DATA: Rung
RUNG_ELLIPTIC: Rung
RUNG_OPERATORS: Rung
RUNG_SNAPSHOTS: Rung

class Affine(_message.Message):
    __slots__ = ["complex", "definite", "phi", "theta"]
    COMPLEX_FIELD_NUMBER: _ClassVar[int]
    DEFINITE_FIELD_NUMBER: _ClassVar[int]
    PHI_FIELD_NUMBER: _ClassVar[int]
    THETA_FIELD_NUMBER: _ClassVar[int]
    complex: bool
    definite: bool
    phi: _containers.RepeatedCompositeFieldContainer[Expression]
    theta: _containers.RepeatedCompositeFieldContainer[Expression]
    def __init__(self, theta: _Optional[_Iterable[_Union[Expression, _Mapping]]] = ..., phi: _Optional[_Iterable[_Union[Expression, _Mapping]]] = ..., definite: bool = ..., complex: bool = ...) -> None: ...

class BasisRequest(_message.Message):
    __slots__ = ["cell", "count", "first", "fits_window"]
    CELL_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    FIRST_FIELD_NUMBER: _ClassVar[int]
    FITS_WINDOW_FIELD_NUMBER: _ClassVar[int]
    cell: int
    count: int
    first: int
    fits_window: bool
    def __init__(self, cell: _Optional[int] = ..., first: _Optional[int] = ..., count: _Optional[int] = ..., fits_window: bool = ...) -> None: ...

class BuildReply(_message.Message):
    __slots__ = ["batch", "bound", "boxes", "decoder", "grows", "note", "points", "saves", "sizes", "stored_numbers"]
    BATCH_FIELD_NUMBER: _ClassVar[int]
    BOUND_FIELD_NUMBER: _ClassVar[int]
    BOXES_FIELD_NUMBER: _ClassVar[int]
    DECODER_FIELD_NUMBER: _ClassVar[int]
    GROWS_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    SAVES_FIELD_NUMBER: _ClassVar[int]
    SIZES_FIELD_NUMBER: _ClassVar[int]
    STORED_NUMBERS_FIELD_NUMBER: _ClassVar[int]
    batch: bool
    bound: bool
    boxes: bool
    decoder: bool
    grows: bool
    note: str
    points: int
    saves: bool
    sizes: _containers.RepeatedScalarFieldContainer[int]
    stored_numbers: int
    def __init__(self, sizes: _Optional[_Iterable[int]] = ..., boxes: bool = ..., bound: bool = ..., grows: bool = ..., note: _Optional[str] = ..., decoder: bool = ..., stored_numbers: _Optional[int] = ..., batch: bool = ..., points: _Optional[int] = ..., saves: bool = ...) -> None: ...

class BuildRequest(_message.Message):
    __slots__ = ["dimension"]
    DIMENSION_FIELD_NUMBER: _ClassVar[int]
    dimension: int
    def __init__(self, dimension: _Optional[int] = ...) -> None: ...

class Chunk(_message.Message):
    __slots__ = ["data"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    def __init__(self, data: _Optional[bytes] = ...) -> None: ...

class DecodeRequest(_message.Message):
    __slots__ = ["latent"]
    LATENT_FIELD_NUMBER: _ClassVar[int]
    latent: bytes
    def __init__(self, latent: _Optional[bytes] = ...) -> None: ...

class Description(_message.Message):
    __slots__ = ["language", "name", "needs", "one_thread", "options", "pointwise", "summary", "time", "version"]
    LANGUAGE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NEEDS_FIELD_NUMBER: _ClassVar[int]
    ONE_THREAD_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    POINTWISE_FIELD_NUMBER: _ClassVar[int]
    SUMMARY_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    language: str
    name: str
    needs: Rung
    one_thread: bool
    options: _containers.RepeatedCompositeFieldContainer[Option]
    pointwise: bool
    summary: str
    time: bool
    version: str
    def __init__(self, name: _Optional[str] = ..., version: _Optional[str] = ..., summary: _Optional[str] = ..., options: _Optional[_Iterable[_Union[Option, _Mapping]]] = ..., needs: _Optional[_Union[Rung, str]] = ..., language: _Optional[str] = ..., time: bool = ..., pointwise: bool = ..., one_thread: bool = ...) -> None: ...

class Domain(_message.Message):
    __slots__ = ["definite_hi", "definite_lo", "hi", "lo", "log", "rho"]
    DEFINITE_HI_FIELD_NUMBER: _ClassVar[int]
    DEFINITE_LO_FIELD_NUMBER: _ClassVar[int]
    HI_FIELD_NUMBER: _ClassVar[int]
    LOG_FIELD_NUMBER: _ClassVar[int]
    LO_FIELD_NUMBER: _ClassVar[int]
    RHO_FIELD_NUMBER: _ClassVar[int]
    definite_hi: _containers.RepeatedScalarFieldContainer[float]
    definite_lo: _containers.RepeatedScalarFieldContainer[float]
    hi: _containers.RepeatedScalarFieldContainer[float]
    lo: _containers.RepeatedScalarFieldContainer[float]
    log: _containers.RepeatedScalarFieldContainer[bool]
    rho: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, lo: _Optional[_Iterable[float]] = ..., hi: _Optional[_Iterable[float]] = ..., log: _Optional[_Iterable[bool]] = ..., rho: _Optional[_Iterable[float]] = ..., definite_lo: _Optional[_Iterable[float]] = ..., definite_hi: _Optional[_Iterable[float]] = ...) -> None: ...

class DrawRequest(_message.Message):
    __slots__ = ["count"]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    count: int
    def __init__(self, count: _Optional[int] = ...) -> None: ...

class Empty(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class Equation(_message.Message):
    __slots__ = ["acceleration", "complex", "end", "every", "initial", "initial_rate", "load", "rate", "steps", "stiffness", "theta"]
    ACCELERATION_FIELD_NUMBER: _ClassVar[int]
    COMPLEX_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    EVERY_FIELD_NUMBER: _ClassVar[int]
    INITIAL_FIELD_NUMBER: _ClassVar[int]
    INITIAL_RATE_FIELD_NUMBER: _ClassVar[int]
    LOAD_FIELD_NUMBER: _ClassVar[int]
    RATE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    STIFFNESS_FIELD_NUMBER: _ClassVar[int]
    THETA_FIELD_NUMBER: _ClassVar[int]
    acceleration: Terms
    complex: bool
    end: float
    every: int
    initial: Terms
    initial_rate: Terms
    load: Terms
    rate: Terms
    steps: int
    stiffness: Terms
    theta: float
    def __init__(self, acceleration: _Optional[_Union[Terms, _Mapping]] = ..., rate: _Optional[_Union[Terms, _Mapping]] = ..., stiffness: _Optional[_Union[Terms, _Mapping]] = ..., load: _Optional[_Union[Terms, _Mapping]] = ..., initial: _Optional[_Union[Terms, _Mapping]] = ..., initial_rate: _Optional[_Union[Terms, _Mapping]] = ..., end: _Optional[float] = ..., steps: _Optional[int] = ..., every: _Optional[int] = ..., theta: _Optional[float] = ..., complex: bool = ...) -> None: ...

class Expression(_message.Message):
    __slots__ = ["nodes"]
    NODES_FIELD_NUMBER: _ClassVar[int]
    nodes: _containers.RepeatedCompositeFieldContainer[Node]
    def __init__(self, nodes: _Optional[_Iterable[_Union[Node, _Mapping]]] = ...) -> None: ...

class LoadRequest(_message.Message):
    __slots__ = ["affine", "equation", "inner_hi", "inner_lo", "matrices", "outputs", "seed", "setting", "training_points", "truth_socket", "unknowns", "window_path", "window_size"]
    AFFINE_FIELD_NUMBER: _ClassVar[int]
    EQUATION_FIELD_NUMBER: _ClassVar[int]
    INNER_HI_FIELD_NUMBER: _ClassVar[int]
    INNER_LO_FIELD_NUMBER: _ClassVar[int]
    MATRICES_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    SETTING_FIELD_NUMBER: _ClassVar[int]
    TRAINING_POINTS_FIELD_NUMBER: _ClassVar[int]
    TRUTH_SOCKET_FIELD_NUMBER: _ClassVar[int]
    UNKNOWNS_FIELD_NUMBER: _ClassVar[int]
    WINDOW_PATH_FIELD_NUMBER: _ClassVar[int]
    WINDOW_SIZE_FIELD_NUMBER: _ClassVar[int]
    affine: Affine
    equation: Equation
    inner_hi: float
    inner_lo: float
    matrices: _containers.RepeatedCompositeFieldContainer[MatrixSize]
    outputs: int
    seed: int
    setting: Setting
    training_points: int
    truth_socket: str
    unknowns: int
    window_path: str
    window_size: int
    def __init__(self, setting: _Optional[_Union[Setting, _Mapping]] = ..., seed: _Optional[int] = ..., truth_socket: _Optional[str] = ..., unknowns: _Optional[int] = ..., outputs: _Optional[int] = ..., matrices: _Optional[_Iterable[_Union[MatrixSize, _Mapping]]] = ..., inner_lo: _Optional[float] = ..., inner_hi: _Optional[float] = ..., window_path: _Optional[str] = ..., window_size: _Optional[int] = ..., affine: _Optional[_Union[Affine, _Mapping]] = ..., training_points: _Optional[int] = ..., equation: _Optional[_Union[Equation, _Mapping]] = ...) -> None: ...

class MatrixSize(_message.Message):
    __slots__ = ["entries", "rows"]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    entries: int
    rows: int
    def __init__(self, rows: _Optional[int] = ..., entries: _Optional[int] = ...) -> None: ...

class Node(_message.Message):
    __slots__ = ["index", "op", "value"]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    OP_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    index: int
    op: str
    value: float
    def __init__(self, op: _Optional[str] = ..., value: _Optional[float] = ..., index: _Optional[int] = ...) -> None: ...

class Option(_message.Message):
    __slots__ = ["choices", "default_value", "help", "max", "min", "name"]
    CHOICES_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_VALUE_FIELD_NUMBER: _ClassVar[int]
    HELP_FIELD_NUMBER: _ClassVar[int]
    MAX_FIELD_NUMBER: _ClassVar[int]
    MIN_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    choices: _containers.RepeatedScalarFieldContainer[str]
    default_value: Value
    help: str
    max: float
    min: float
    name: str
    def __init__(self, name: _Optional[str] = ..., help: _Optional[str] = ..., default_value: _Optional[_Union[Value, _Mapping]] = ..., min: _Optional[float] = ..., max: _Optional[float] = ..., choices: _Optional[_Iterable[str]] = ...) -> None: ...

class PlanReply(_message.Message):
    __slots__ = ["cells", "nested", "not_applicable", "refusal", "refused_option"]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    NESTED_FIELD_NUMBER: _ClassVar[int]
    NOT_APPLICABLE_FIELD_NUMBER: _ClassVar[int]
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    REFUSED_OPTION_FIELD_NUMBER: _ClassVar[int]
    cells: int
    nested: bool
    not_applicable: str
    refusal: str
    refused_option: str
    def __init__(self, nested: bool = ..., cells: _Optional[int] = ..., refusal: _Optional[str] = ..., refused_option: _Optional[str] = ..., not_applicable: _Optional[str] = ...) -> None: ...

class Pointwise(_message.Message):
    __slots__ = ["data", "inputs", "into", "maps", "points", "values"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    INPUTS_FIELD_NUMBER: _ClassVar[int]
    INTO_FIELD_NUMBER: _ClassVar[int]
    MAPS_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    data: int
    inputs: _containers.RepeatedScalarFieldContainer[int]
    into: _containers.RepeatedScalarFieldContainer[int]
    maps: _containers.RepeatedScalarFieldContainer[int]
    points: int
    values: _containers.RepeatedCompositeFieldContainer[Expression]
    def __init__(self, points: _Optional[int] = ..., maps: _Optional[_Iterable[int]] = ..., inputs: _Optional[_Iterable[int]] = ..., into: _Optional[_Iterable[int]] = ..., data: _Optional[int] = ..., values: _Optional[_Iterable[_Union[Expression, _Mapping]]] = ...) -> None: ...

class Query(_message.Message):
    __slots__ = ["batch", "dimension", "points"]
    BATCH_FIELD_NUMBER: _ClassVar[int]
    DIMENSION_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    batch: bool
    dimension: int
    points: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, dimension: _Optional[int] = ..., points: _Optional[_Iterable[int]] = ..., batch: bool = ...) -> None: ...

class RepeatRequest(_message.Message):
    __slots__ = ["dimension", "loops", "work"]
    class Work(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    DIMENSION_FIELD_NUMBER: _ClassVar[int]
    LOOPS_FIELD_NUMBER: _ClassVar[int]
    WORK_BATCH: RepeatRequest.Work
    WORK_FIELD_NUMBER: _ClassVar[int]
    WORK_QUERIES: RepeatRequest.Work
    WORK_STATES: RepeatRequest.Work
    dimension: int
    loops: int
    work: RepeatRequest.Work
    def __init__(self, dimension: _Optional[int] = ..., loops: _Optional[int] = ..., work: _Optional[_Union[RepeatRequest.Work, str]] = ...) -> None: ...

class RestoreRequest(_message.Message):
    __slots__ = ["dimension", "path"]
    DIMENSION_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    dimension: int
    path: str
    def __init__(self, path: _Optional[str] = ..., dimension: _Optional[int] = ...) -> None: ...

class SaveRequest(_message.Message):
    __slots__ = ["path"]
    PATH_FIELD_NUMBER: _ClassVar[int]
    path: str
    def __init__(self, path: _Optional[str] = ...) -> None: ...

class Setting(_message.Message):
    __slots__ = ["domain", "equation", "fixed_dimension", "given", "max_snapshots", "options", "pointwise", "relative_tolerance", "rung", "times", "tolerance"]
    class OptionsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: Value
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[Value, _Mapping]] = ...) -> None: ...
    DOMAIN_FIELD_NUMBER: _ClassVar[int]
    EQUATION_FIELD_NUMBER: _ClassVar[int]
    FIXED_DIMENSION_FIELD_NUMBER: _ClassVar[int]
    GIVEN_FIELD_NUMBER: _ClassVar[int]
    MAX_SNAPSHOTS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    POINTWISE_FIELD_NUMBER: _ClassVar[int]
    RELATIVE_TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    RUNG_FIELD_NUMBER: _ClassVar[int]
    TIMES_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    domain: Domain
    equation: bool
    fixed_dimension: int
    given: _containers.RepeatedScalarFieldContainer[str]
    max_snapshots: int
    options: _containers.MessageMap[str, Value]
    pointwise: bool
    relative_tolerance: float
    rung: Rung
    times: Times
    tolerance: float
    def __init__(self, options: _Optional[_Mapping[str, Value]] = ..., domain: _Optional[_Union[Domain, _Mapping]] = ..., tolerance: _Optional[float] = ..., given: _Optional[_Iterable[str]] = ..., rung: _Optional[_Union[Rung, str]] = ..., relative_tolerance: _Optional[float] = ..., max_snapshots: _Optional[int] = ..., fixed_dimension: _Optional[int] = ..., times: _Optional[_Union[Times, _Mapping]] = ..., equation: bool = ..., pointwise: bool = ...) -> None: ...

class SolveHeader(_message.Message):
    __slots__ = ["count", "kind", "point", "window_offset"]
    class Kind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    COUNT_FIELD_NUMBER: _ClassVar[int]
    KIND_DUAL_NORMS: SolveHeader.Kind
    KIND_FIELD_NUMBER: _ClassVar[int]
    KIND_OPERATOR: SolveHeader.Kind
    KIND_RIESZ: SolveHeader.Kind
    KIND_SNAPSHOTS: SolveHeader.Kind
    KIND_UNSPECIFIED: SolveHeader.Kind
    POINT_FIELD_NUMBER: _ClassVar[int]
    WINDOW_OFFSET_FIELD_NUMBER: _ClassVar[int]
    count: int
    kind: SolveHeader.Kind
    point: _containers.RepeatedScalarFieldContainer[float]
    window_offset: int
    def __init__(self, kind: _Optional[_Union[SolveHeader.Kind, str]] = ..., count: _Optional[int] = ..., point: _Optional[_Iterable[float]] = ..., window_offset: _Optional[int] = ...) -> None: ...

class SolveRequest(_message.Message):
    __slots__ = ["chunk", "header"]
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    HEADER_FIELD_NUMBER: _ClassVar[int]
    chunk: Chunk
    header: SolveHeader
    def __init__(self, header: _Optional[_Union[SolveHeader, _Mapping]] = ..., chunk: _Optional[_Union[Chunk, _Mapping]] = ...) -> None: ...

class Terms(_message.Message):
    __slots__ = ["coefficients", "matrices", "pointwise"]
    COEFFICIENTS_FIELD_NUMBER: _ClassVar[int]
    MATRICES_FIELD_NUMBER: _ClassVar[int]
    POINTWISE_FIELD_NUMBER: _ClassVar[int]
    coefficients: _containers.RepeatedCompositeFieldContainer[Expression]
    matrices: _containers.RepeatedCompositeFieldContainer[MatrixSize]
    pointwise: _containers.RepeatedCompositeFieldContainer[Pointwise]
    def __init__(self, coefficients: _Optional[_Iterable[_Union[Expression, _Mapping]]] = ..., matrices: _Optional[_Iterable[_Union[MatrixSize, _Mapping]]] = ..., pointwise: _Optional[_Iterable[_Union[Pointwise, _Mapping]]] = ...) -> None: ...

class Times(_message.Message):
    __slots__ = ["stored", "training"]
    STORED_FIELD_NUMBER: _ClassVar[int]
    TRAINING_FIELD_NUMBER: _ClassVar[int]
    stored: _containers.RepeatedScalarFieldContainer[float]
    training: int
    def __init__(self, stored: _Optional[_Iterable[float]] = ..., training: _Optional[int] = ...) -> None: ...

class TrajectoryRequest(_message.Message):
    __slots__ = ["every_step", "points"]
    EVERY_STEP_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    every_step: bool
    points: bytes
    def __init__(self, points: _Optional[bytes] = ..., every_step: bool = ...) -> None: ...

class Value(_message.Message):
    __slots__ = ["flag", "integer", "real", "text"]
    FLAG_FIELD_NUMBER: _ClassVar[int]
    INTEGER_FIELD_NUMBER: _ClassVar[int]
    REAL_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    flag: bool
    integer: int
    real: float
    text: str
    def __init__(self, integer: _Optional[int] = ..., real: _Optional[float] = ..., text: _Optional[str] = ..., flag: bool = ...) -> None: ...

class Rung(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
