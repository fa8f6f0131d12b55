"""The picture of adaptive operators' weights over a run."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...problems.palette import BLUE, GREEN, ORANGE, RED, SKY

COLOURS = (BLUE, RED, GREEN, ORANGE, SKY, "black")
DASHES = ("-", "--", ":", "-.")


def draw_weights(panels: Mapping[str, Mapping[str, list[float]]], figure: Figure) -> None:
    """A panel for each title. Each operator's weights are at even steps from start to end."""
    figure.set_size_inches(8, 2.6 * len(panels))
    for axes, (title, lines) in zip(
        figure.subplots(len(panels), squeeze=False)[:, 0], panels.items(), strict=True
    ):
        for place, (name, weights) in enumerate(lines.items()):
            style = {
                "color": COLOURS[place % len(COLOURS)],
                "linestyle": DASHES[place % len(DASHES)],
            }
            axes.plot(np.linspace(0, 1, len(weights)), weights, label=name, **style)
        axes.set(
            title=title, xlabel="evaluations spent", ylabel="weight", xlim=(0, 1), ylim=(0, None)
        )
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
