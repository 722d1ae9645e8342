"""The extension module, whose sources are in python/core. It is private to the package."""

import enum
from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import NDArray

version: str

_Dimensions = Sequence[int]
_Array = NDArray[Any]
_SparseArrays = tuple[_Array, _Array, _Array]

# ---- nodes.cpp

class Node:
    rows: int
    cols: int
    is_complex: bool
    curvature: str
    range: tuple[float, float]
    address: int
    text: str
    def __init__(self, value: float, /) -> None: ...

def dense_constant(array: _Array, /) -> Node: ...
def sparse_constant(rows: int, cols: int, starts: _Array, indices: _Array, values: _Array, /) -> Node: ...
def sparse_parts(x: Node, /) -> _SparseArrays | None: ...
def complex_of(real: Node, imaginary: Node, /) -> Node: ...
def is_always_symmetric(x: Node, /) -> bool: ...
def with_quadratic_form(x: Node, /) -> Node: ...
def strided(x: Node, shape: _Dimensions, start: int, steps: Sequence[int], /) -> Node: ...
def reshaped(x: Node, shape: _Dimensions, /) -> Node: ...
def gathered(x: Node, shape: _Dimensions, places: _Array, /) -> Node: ...

# ---- leaves.cpp

class Attributes:
    name: str
    lower: Node | None
    upper: Node | None
    positive: bool
    integer: bool
    boolean: bool
    symmetric: bool
    psd: bool
    complex: bool
    hermitian: bool
    pattern: Node | None
    integer_entries: list[int]
    boolean_entries: list[int]

class Leaf:
    node: Node
    name: str
    def __init__(self, is_variable: bool, shape: _Dimensions, attributes: Attributes, /) -> None: ...
    def assign(self, value: Node, /) -> None: ...
    def assign_array(self, array: _Array, /) -> None: ...
    def refresh(self) -> bool: ...
    def forget(self) -> None: ...
    def follow(self, callback: Callable[[], Node], /) -> None: ...
    def imply(self, statements: Sequence[Statement], /) -> None: ...
    def value(self) -> Any: ...

class Assignment:
    def set(self, leaf: Leaf, value: Node, /) -> None: ...
    def evaluate(self, x: Node, shape: _Dimensions, edge_slack: float, /) -> Any: ...

def current_value(x: Node, shape: _Dimensions, /) -> Any: ...
def current_jacobian(x: Node, by: Leaf, /) -> Node | None: ...

# ---- models.cpp

class Statement:
    left: Node
    right: Node
    relation: str
    exponent: float
    name: str
    solution: Solution | None

def equal(left: Node, right: Node, /) -> Statement: ...
def less_equal(left: Node, right: Node, /) -> Statement: ...
def second_order_cone(t: Node, x: Node, /) -> Statement: ...
def rotated_second_order_cone(u: Node, v: Node, x: Node, /) -> Statement: ...
def exponential_cone(x: Node, y: Node, z: Node, /) -> Statement: ...
def power_cone(x: Node, y: Node, z: Node, exponent: float, /) -> Statement: ...
def weighted_power_cone(x: Node, z: Node, weights: Node, /) -> Statement: ...
def psd(matrix: Node, /) -> Statement: ...

class Check:
    verdict: str
    conditions: list[str]
    message: str
    warnings: list[str]
    statement_at_fault: int | None
    def proof(self) -> str: ...
    def graphviz(self) -> str: ...

class Model:
    def __init__(self, maximizes: bool, objective: Node, statements: Sequence[Statement], /) -> None: ...
    def rules(self) -> str: ...
    def is_quasiconvex(self) -> bool: ...
    def why_not_geometric(self) -> str | None: ...
    def problem_class(self) -> str: ...
    def check(self) -> Check: ...
    def write(self, path: str, /) -> None: ...

def in_users_words(words: Callable[[int], str | None], action: Callable[[], Any], /) -> Any: ...

# ---- functions.cpp

class Axis(enum.Enum):
    all = 0
    each_row = 1
    each_column = 2

_Unary = Callable[[Node], Node]
_Binary = Callable[[Node, Node], Node]
_OfList = Callable[[Sequence[Node]], Node]
_WithAxis = Callable[[Node, Axis], Node]

negate: _Unary
transpose: _Unary
diag_matrix: _Unary
upper_tri: _Unary
trace: _Unary
real: _Unary
imag: _Unary
conj: _Unary
abs: _Unary
pos: _Unary
neg: _Unary
square: _Unary
sqrt: _Unary
inv_pos: _Unary
exp: _Unary
log: _Unary
log1p: _Unary
entr: _Unary
logistic: _Unary
xexp: _Unary
loggamma: _Unary
log_normcdf: _Unary
ceil: _Unary
floor: _Unary
sign: _Unary
one_minus_pos: _Unary
sin: _Unary
cos: _Unary
tan: _Unary
Not: _Unary
lambda_max: _Unary
lambda_min: _Unary
sigma_max: _Unary
norm_nuc: _Unary
tr_inv: _Unary
log_det: _Unary
von_neumann_entr: _Unary
pf_eigenvalue: _Unary
eye_minus_inv: _Unary
condition_number: _Unary
length: _Unary
add: _Binary
subtract: _Binary
matmul: _Binary
multiply: _Binary
divide: _Binary
dot: _Binary
outer: _Binary
kron: _Binary
conv: _Binary
huber: _Binary
kl_div: _Binary
rel_entr: _Binary
diff_pos: _Binary
implies: _Binary
iff: _Binary
quad_form: _Binary
matrix_frac: _Binary
dotsort: _Binary
weighted_geo_mean: _Binary
gmatmul: _Binary
resolvent: _Binary
gen_lambda_max: _Binary
perspective: _Binary
hstack: _OfList
vstack: _OfList
sum_of_terms: _OfList
maximum: _OfList
minimum: _OfList
And: _OfList
Or: _OfList
Xor: _OfList
tv: _OfList
sum: _WithAxis
mean: _WithAxis
max: _WithAxis
min: _WithAxis
ptp: _WithAxis
prod: _WithAxis
sum_squares: _WithAxis
log_sum_exp: _WithAxis
geo_mean: _WithAxis
harmonic_mean: _WithAxis
inv_prod: _WithAxis
cumsum: _WithAxis
cummax: _WithAxis
cumprod: _WithAxis
norm: Callable[[Node, float, Axis], Node]
sum_largest: Callable[[Node, float, Axis], Node]
sum_smallest: Callable[[Node, float, Axis], Node]
cvar: Callable[[Node, float, Axis], Node]
var: Callable[[Node, int, Axis], Node]
std: Callable[[Node, int, Axis], Node]
diff: Callable[[Node, int, Axis], Node]
power: Callable[[Node, float], Node]
lambda_sum_largest: Callable[[Node, float], Node]
lambda_sum_smallest: Callable[[Node, float], Node]
partial_trace: Callable[[Node, Sequence[int], int], Node]
partial_transpose: Callable[[Node, Sequence[int], int], Node]
scalene: Callable[[Node, Node, Node], Node]
dist_ratio: Callable[[Node, Node, Node], Node]

def diag(x: Node, k: int, /) -> Node: ...
def vec_to_upper_tri(x: Node, strict: bool, /) -> Node: ...
def quad_over_lin(x: Node, y: Node, axis: Axis, /) -> Node: ...
def quantum_rel_entr(x: Node, y: Node, nodes: int, roots: int, /) -> Node: ...
def indicator(statements: Sequence[Statement], /) -> Node: ...
def suppfunc(y: Node, x: Node, statements: Sequence[Statement], /) -> Node: ...
def partial_optimize(
    maximizes: bool, objective: Node, over: Sequence[Leaf], statements: Sequence[Statement], /
) -> Node: ...

# ---- options.cpp

class Options:
    solver: str
    tolerance: float
    max_iterations: int | None
    time_limit: float
    threads: int
    mip_gap: float
    max_nodes: int
    presolve: bool
    warm_start: bool
    solver_options: dict[str, str]
    quasiconvex: bool
    verbose: bool
    def validate(self) -> None: ...

# ---- solutions.cpp

class Requirement:
    kind: int
    statement: int | None
    entry: int
    text: str

class Relaxation:
    requirement: Requirement
    amount: float

class Diagnosis:
    conflict: list[Requirement]
    is_minimal: bool
    relaxations: list[Relaxation]
    in_factors: bool

class Solution:
    status: str
    objective: float
    bound: float
    has_duals: bool
    has_iterate: bool
    problem_class: str
    solver: str
    iterations: int
    nodes: int
    remark: str
    solve_seconds: float
    residuals: tuple[float, float, float]
    edge_slack: float
    in_logarithms: bool  # Set from Python, where the solve had gp=True.
    def value(self, leaf: Leaf, /) -> Any: ...
    def evaluate(self, x: Node, shape: _Dimensions, /) -> Any: ...
    def dual(self, statement: Statement, shape: _Dimensions, /) -> Any: ...
    def diagnose(self, options: Options, /) -> Diagnosis: ...

# ---- cone_programs.cpp

class ConeKind(enum.Enum):
    zero = 0
    nonnegative = 1
    second_order = 2
    exponential = 3
    power = 4
    semidefinite = 5

class ConeProgram:
    P: _SparseArrays
    q: _Array
    r: float
    A: _SparseArrays
    b: _Array
    cones: list[tuple[ConeKind, int, int, float, bool]]
    lower: _Array
    upper: _Array
    integers: list[int]
    def __init__(
        self,
        P: _SparseArrays,
        q: _Array,
        A: _SparseArrays,
        b: _Array,
        cones: Sequence[tuple[ConeKind, int, int, float]],
        lower: _Array,
        upper: _Array,
        integers: Sequence[int],
        /,
    ) -> None: ...
    def has_grouped_rows(self, by_lower_triangles: bool, /) -> bool: ...
    def with_grouped_rows(self, by_lower_triangles: bool, /) -> ConeProgram: ...
    def whole_P(self) -> _SparseArrays: ...

class Status(enum.Enum):
    optimal = 0
    inaccurate = 1
    infeasible = 2
    unbounded = 3
    limit = 4
    failed = 5

class ConeSolution:
    status: Status
    x: _Array
    z: _Array
    objective: float
    bound: float
    iterations: int
    remark: str

# ---- programs.cpp

class CompiledModel:
    has_parameters: bool
    def __init__(self, model: Model, options: Options, /) -> None: ...
    def set_options(self, options: Options, /) -> None: ...
    def uses(self, parameter: Leaf, /) -> bool: ...
    def set(self, values: Assignment, /) -> None: ...
    def take_parameters(self, are_needed: bool, /) -> bool: ...
    def solve(self) -> Solution: ...
    def solve_in_place(self) -> Solution: ...
    def publish_to(self, statements: tuple[Statement, ...], /) -> None: ...
    def cone_program(self) -> ConeProgram: ...
    def solve_batch(
        self, rounds: Sequence[Assignment], threads: int | None, progress: Callable[[int], None] | None
    ) -> list[Solution]: ...

# ---- derivatives.cpp

class Seeds:
    def change(self, parameter: Leaf, value: Node, /) -> None: ...
    def slope(self, x: Node, value: Node, /) -> None: ...

class Tangent:
    regularity: str
    remark: str
    objective: float
    def of(self, x: Node, shape: _Dimensions, /) -> Any: ...

class Gradient:
    regularity: str
    remark: str
    def of(self, parameter: Leaf, /) -> Any: ...

class Sensitivity:
    def __init__(self, model: CompiledModel, solution: Solution, fix_integers: bool, /) -> None: ...
    def forward(self, changes: Seeds, /) -> Tangent: ...
    def backward(self, slopes: Seeds, /) -> Gradient: ...

def backward_batch(
    model: CompiledModel, solutions: Sequence[Solution], slopes: Sequence[Seeds], threads: int | None
) -> list[Gradient]: ...

# ---- solvers.cpp

class RepeatedSolver:
    def solve(self, program: ConeProgram, options: Options, /) -> ConeSolution: ...

class Abilities:
    quadratic_objective: bool
    second_order: bool
    exponential: bool
    power: bool
    semidefinite: bool
    integers: bool
    absolute_tolerances: bool

def add_bridged_solver(name: str, abilities: Abilities, takes_quadratic_beside_cones: bool, /) -> None: ...
def solver_names() -> list[str]: ...

# ---- files.cpp

class ProblemFile:
    program: ConeProgram
    maximize: bool
    variable_names: list[str]
    warnings: list[str]
    def __init__(self, path: str, /) -> None: ...

_Values = dict[str, tuple[Node, int]]

def read_text(path: str, /) -> bytes: ...
def read_data(
    path: str, text: bytes, files: Sequence[str], assignments: Sequence[str], /
) -> tuple[_Values, list[str]]: ...
def interpret_model(
    path: str, text: bytes, values: _Values, named_alone: Sequence[str], /
) -> tuple[bool, Node, list[Statement], list[tuple[Leaf, int]], list[str]]: ...
