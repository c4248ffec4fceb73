"""Draws what `ceres_slam robots` wrote: plot_robots.py PREFIX IMAGE."""

import sys

import numpy as np
from matplotlib.figure import Figure  # type: ignore

COLORS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d52b00"]


def main(prefix: str, image: str) -> None:
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for panel, title, x in zip(panels, ("before", "after"), (0, 3)):
        for robot, color in enumerate(COLORS):
            poses = np.loadtxt(f"{prefix}{robot}.txt").reshape(-1, 6)
            panel.plot(poses[:, x], poses[:, x + 1], color=color, linewidth=1,
                       label=f"robot {robot}")
        panel.set(title=title, xlabel="x, meters", aspect="equal")
    panels[0].set_ylabel("y, meters")
    panels[1].legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    figure.savefig(image, dpi=110)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
