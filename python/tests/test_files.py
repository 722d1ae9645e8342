"""Reading and writing problems."""

import pickle

import numpy as np
import pytest
from support import assert_close

import vexity as cp

MODEL = """
parameter target[n];
parameter limit;
variable x[n];
variable S[2, 2];
minimize sum_squares(x - target) + trace(S);
budget: sum(x) <= limit;
psd(S - [1, 2; 2, 1]);
second_order_cone(10, x);
"""


@pytest.fixture
def model(tmp_path):
    (tmp_path / "model.cvx").write_text(MODEL)
    return tmp_path / "model.cvx"


def test_a_model_takes_arrays_files_and_text(model, tmp_path):
    (tmp_path / "target.csv").write_text("item,target\na,1\nb,3\n")
    (tmp_path / "data.json").write_text('{"target": [1, 3], "limit": 2}')
    for problem in (
        cp.read(model, {"target": np.array([1, 3])}, limit=2),
        cp.read(model, target=tmp_path / "target.csv", limit="2"),
        pickle.loads(pickle.dumps(cp.read(model, tmp_path / "data.json"))),
    ):
        assert_close(problem.solve(), 4)
        assert_close(problem.var_dict["x"].value, [0, 2])
        assert_close(problem.var_dict["S"].value, [[1, 2], [2, 1]])
        assert_close(next(c for c in problem.constraints if c.label == "budget").dual_value, 2)


def test_a_model_can_be_extended(model):
    problem = cp.read(model, target=[1, 3], limit=2)
    assert_close(cp.Problem(problem.objective, [*problem.constraints, problem.var_dict["x"][1] <= 1]).solve(), 6)


def test_a_fault_in_a_file_has_its_place(model, tmp_path):
    with pytest.raises(cp.FileError, match=r"model\.cvx:3.*limit"):
        cp.read(model, target=[1, 3])
    model.write_text("# nothing yet")
    with pytest.raises(cp.FileError, match="the model is empty"):
        cp.read(model)
    with pytest.raises(cp.FileError, match=r"absent\.mps"):
        cp.read(tmp_path / "absent.mps")


@pytest.mark.parametrize("extension", ["mps", "lp", "cbf"])
def test_a_written_problem_with_integers_reads_back(extension, tmp_path):
    x, y, room = cp.Variable(integer=True, bounds=[0, 9]), cp.Variable(nonneg=True), cp.Parameter(value=7.5)
    cp.Problem(cp.Maximize(3 * x + y + 1), [2 * x + y <= room]).write(tmp_path / f"p.{extension}")
    assert_close(cp.read(tmp_path / f"p.{extension}").solve(), 11.5)


def test_every_cone_reads_back(tmp_path):
    x = cp.Variable(5)
    cost = (
        cp.exp(x[0])
        + cp.power(x[1], 1.5)
        + cp.quad_over_lin(x[2], 2 - x[2])
        + cp.norm(x[3:])
        + cp.lambda_max(cp.diag(x))
    )
    cp.Problem(cp.Minimize(cost), [x >= 1]).write(tmp_path / "p.cbf")
    assert_close(cp.read(tmp_path / "p.cbf").solve(), np.e + 3 + np.sqrt(2))
