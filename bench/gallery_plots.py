"""Draws docs/images/gallery.png from what the examples print."""

import argparse
import subprocess

import numpy as np
from matplotlib.figure import Figure
from public_sets import ROOT


def table(example: str) -> np.ndarray:
    lines = subprocess.check_output([ROOT / "build/dev/examples" / example], text=True).splitlines()
    return np.loadtxt([line for line in lines if not line[0].isalpha()]).T


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    subprocess.run(["cmake", "--build", ROOT / "build/dev", "--target", "vexity_examples"], check=True)
    figure = Figure(figsize=(12, 6.5), layout="constrained")
    frontier, lasso, mpc, descent, response, picture = figure.subplots(2, 3).flat

    returns, risks = table("frontier")
    frontier.plot(risks, returns, marker=".")
    frontier.set(title="frontier", xlabel="risk", ylabel="expected return")

    path = table("lasso_path")
    lasso.plot(path[0], path[1:].T, marker=".")
    lasso.set(title="lasso_path", xlabel="weight", ylabel="coefficients")

    time, position, velocity, force = table("mpc")
    mpc.plot(time, np.c_[position, velocity], label=["position", "velocity"])
    mpc.step(time, force, where="post", label="force")
    mpc.set(title="mpc", xlabel="time")
    mpc.legend()

    x, y, height, thrust = table("powered_descent")
    figure.colorbar(descent.scatter(np.hypot(x, y), height, c=thrust), label="thrust")
    descent.plot([0, 260], [0, 130], "k:", label="glide cone")
    descent.set(title="powered_descent", xlabel="distance from the pad", ylabel="height")
    descent.legend()

    frequencies, gains = table("filter_design")
    response.plot(frequencies, 20 * np.log10(np.maximum(gains, 1e-4)))
    response.set(title="filter_design", xlabel="frequency", ylabel="gain, dB", ylim=(-60, 3))

    picture.imshow(np.ma.masked_less(table("inpainting").T, -0.5), cmap="viridis", vmin=0, vmax=1)
    picture.set(title="inpainting: known pixels, and the result", xticks=[], yticks=[])
    figure.savefig(ROOT / "docs/images/gallery.png", dpi=80)


if __name__ == "__main__":
    main()
