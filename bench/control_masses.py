"""The closed loop of the masses, with disturbances that keep every step feasible."""

from dataclasses import asdict, replace

import numpy as np
from control_forms import StageForm
from control_loop import BINDING_DISTANCE, REFERENCE_TOLERANCE, Scenario
from control_peers import Piqp
from control_plant import INPUT_WEIGHT, RATE_WEIGHT, Design, Plant

# Each step must be feasible with this share of the state limit, so that solvers that differ a little all find it so.
TIGHTER = 0.98
# An infeasible problem is not worth a proof: whatever takes more iterations than this is drawn again.
FEASIBILITY_ITERATIONS = 30
DRAWS = 24
# The cost already pulls the states away from their limits, so under plain draws those would seldom bind. At every
# few steps, the draws go on until the plan nearly reaches a state limit.
HARSH_INTERVAL = 2
NEARLY = 0.9999
LONGEST_RETREAT = 8
MOST_RETREATS = 1000
# The loop runs from rest for this many steps before the scenario starts, so that limits bind from the start.
RUN_IN = 20


class Masses(Scenario):
    def __init__(self, design: Design, steps: int) -> None:
        self.design, self.plant = design, Plant(design, RUN_IN + steps + design.horizon + 2)
        self.disturbances = np.zeros((RUN_IN + steps + 1, design.states))
        states, plans = self._reference_run()
        self.plant.skip(RUN_IN)
        self.start, self.disturbances = states[RUN_IN], self.disturbances[RUN_IN:]
        form, solutions = StageForm(self.plant), np.array(plans[RUN_IN:])
        inputs = solutions[:, form.input_places]
        self.reference = inputs[:, 0]
        sizes = {
            "inputs": (inputs, design.input_limit),
            "states": (solutions[:, form.state_places], design.state_limit),
        }
        if design.rate_limit:
            last_inputs = np.array(states[RUN_IN:])[:, None, design.states :]
            sizes["rates"] = (np.diff(inputs, axis=1, prepend=last_inputs), design.rate_limit)
        self.binding = {
            name: abs(values).max(axis=(1, 2)) > limit - BINDING_DISTANCE for name, (values, limit) in sizes.items()
        }

    def _reference_run(self) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """Draws the disturbances, and returns the state and the whole solution at each step."""
        design, random, instants = self.design, np.random.default_rng(0), len(self.plant.A)
        exact = Piqp(StageForm(self.plant), REFERENCE_TOLERANCE)
        tighter = Piqp(StageForm(Plant(replace(design, state_limit=TIGHTER * design.state_limit), instants)))
        tighter.solver.settings.max_iter = FEASIBILITY_ITERATIONS
        masses = design.states // 2

        def feasible_disturbance(step: int, state: np.ndarray, applied: np.ndarray) -> np.ndarray | None:
            """Of the draws that are looked at, the one whose plan comes closest to a state limit."""
            calm, best, best_reach = self._undisturbed(step, state, applied), None, 0.0
            for _ in range(DRAWS):
                disturbance = np.zeros(design.states)
                disturbance[masses:] = random.uniform(-design.disturbance, design.disturbance, masses)
                tighter.solve(step + 1, np.concatenate([calm + disturbance, applied]))
                if not tighter.report().optimal:
                    continue
                reach = abs(tighter.solver.result.x[tighter.form.state_places]).max()
                if reach > best_reach:
                    best, best_reach = disturbance, reach
                if step % HARSH_INTERVAL or reach > NEARLY * TIGHTER * design.state_limit:
                    break
            return best

        states, retreats = [np.zeros(design.states + design.inputs)], 0
        plans: list[np.ndarray] = []
        while len(plans) < len(self.disturbances):
            step = len(plans)
            applied = exact.solve(step, states[step]).copy()
            if not exact.report().optimal:
                raise SystemExit(f"the reference fails at step {step} of {design}")
            plans.append(exact.solver.result.x.copy())
            if (disturbance := feasible_disturbance(step, states[step], applied)) is not None:
                self.disturbances[step] = disturbance
                states.append(self.next_state(step, states[step], applied))
                continue
            # A finite horizon can lead to a dead end, so the loop goes back some steps and draws again.
            if (retreats := retreats + 1) > MOST_RETREATS:
                raise SystemExit(f"found no feasible course for {design}")
            kept = max(0, step - int(random.integers(1, LONGEST_RETREAT)))
            del plans[kept:], states[kept + 1 :]
        return states[:-1], plans

    def matrices(self) -> dict[str, np.ndarray | float]:
        design, plant = self.design, self.plant
        instants = slice(None if design.time_varying else 1)
        matrices = {name: value for name, value in asdict(design).items() if value is not None}
        matrices |= {
            "input_weight": INPUT_WEIGHT,
            "rate_weight": RATE_WEIGHT,
            "A": np.hstack(list(plant.A[instants])),
            "B": np.hstack(list(plant.B[instants])),
            "start": self.start[: design.states],
            "last_input": self.start[design.states :],
            "disturbances": self.disturbances.T,
        }
        if design.target_amplitude:
            matrices["targets"] = plant.targets.T
        return matrices

    def first_state(self) -> np.ndarray:
        return self.start

    def next_state(self, step: int, state: np.ndarray, answer: np.ndarray) -> np.ndarray:
        return np.concatenate([self._undisturbed(step, state, answer) + self.disturbances[step], answer])

    def _undisturbed(self, step: int, state: np.ndarray, applied: np.ndarray) -> np.ndarray:
        return self.plant.A[step] @ state[: self.design.states] + self.plant.B[step] @ applied
