"""The loops of the control benchmark, and the peers of each."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from control_cone_peers import Qoco, Qocogen
from control_descent import Descent
from control_forms import CondensedForm, StageForm
from control_loop import Controller, Scenario
from control_masses import Masses
from control_peers import Daqp, Hpipm, Osqp, Piqp
from control_plant import Design
from control_robot_peers import RobotDaqp, RobotOsqp, RobotPiqp
from control_robots import Robot

INTERIOR_POINT_PEERS = {"PIQP", "PIQP dense", "PIQP sparse", "HPIPM", "QOCO", "QOCOGEN"}
# Larger problems take fewer steps, so that a whole run takes a few minutes.
MANY_STEPS, SOME_STEPS, FEW_STEPS = 1000, 300, 100


@dataclass(frozen=True)
class Loop:
    # The name of the model in control_loops.cpp.
    model: str
    # Takes the number of timed steps.
    scenario: Callable[[int], Scenario]
    steps: int
    # Whether the loop counts in the geometric mean.
    headline: bool = True
    other_spellings: tuple[str, ...] = ()


def masses(design: Design, steps: int) -> Loop:
    return Loop("masses", partial(Masses, design), steps)


SMALL = Design(4, 1, 10, state_limit=1.5, disturbance=0.5)
MEDIUM = Design(12, 4, 20)
LARGE = Design(32, 8, 40)
SOFT = replace(MEDIUM, excess_price=20.0)


def variant(design: Design) -> Loop:
    return replace(masses(design, SOME_STEPS), headline=False)


LOOPS = {
    "masses-4-1-10": masses(SMALL, MANY_STEPS),
    "masses-12-4-20": replace(masses(MEDIUM, SOME_STEPS), other_spellings=("list", "abs")),
    "masses-32-8-40": masses(LARGE, FEW_STEPS),
    "masses-12-4-200": masses(replace(MEDIUM, horizon=200), FEW_STEPS),
    "varying-12-4-20": masses(replace(MEDIUM, time_varying=True), SOME_STEPS),
    "varying-32-8-40": masses(replace(LARGE, time_varying=True), FEW_STEPS),
    "descent": Loop("descent", Descent, SOME_STEPS),
    "lipmwalk": Loop("robot", partial(Robot, "LIPMWALK", range(30)), MANY_STEPS),
    "whlipbal": Loop("robot", partial(Robot, "WHLIPBAL", range(30)), SOME_STEPS),
    "quadcmpc": Loop("robot", partial(Robot, "QUADCMPC", range(3, 5), sparse=True), FEW_STEPS),
    "rate": variant(replace(MEDIUM, rate_limit=0.25)),
    "soft-slack": variant(replace(SOFT, excess_weight=10.0)),
    "soft-pos": variant(SOFT),
    "tracking": variant(replace(MEDIUM, target_amplitude=1.0)),
    "unstable": variant(replace(MEDIUM, damping=-0.1)),
}


def peers(scenario: Scenario) -> dict[str, Callable[[], Controller]]:
    """Each value sets a peer up afresh."""
    if isinstance(scenario, Masses):
        plant = scenario.plant
        found: dict[str, Callable[[], Controller]] = {
            "DAQP": lambda: Daqp(CondensedForm(plant)),
            "PIQP": lambda: Piqp(StageForm(plant)),
            "OSQP": lambda: Osqp(StageForm(plant)),
        }
        if not plant.design.rate_limit and not plant.design.excess_price:
            found["HPIPM"] = lambda: Hpipm(StageForm(plant))
        return found
    if isinstance(scenario, Robot):
        return {
            "DAQP": partial(RobotDaqp, scenario, warm=True),
            "DAQP cold": partial(RobotDaqp, scenario, warm=False),
            "PIQP dense": partial(RobotPiqp, scenario, dense=True),
            "PIQP sparse": partial(RobotPiqp, scenario, dense=False),
            "OSQP": partial(RobotOsqp, scenario),
        }
    return {"QOCOGEN": Qocogen, "QOCO": Qoco}
