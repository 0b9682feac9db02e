"""Pictures as files."""

import io
from dataclasses import replace

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from curvlab.experiments.looks import Look
from curvlab.pictures.model import Picture
from curvlab.pictures.palette import LIGHT
from curvlab.plots.sheet import DPI, own_style
from curvlab.plots.still import draw_traces, still

MOST_FRAMES = 60


@own_style()
def as_image(picture: Picture, kind: str, look: Look | None = None) -> bytes:
    """A PNG, SVG or PDF."""
    file = io.BytesIO()
    figure = still(picture, look)
    figure.savefig(file, format=kind, dpi=2 * DPI, facecolor=LIGHT.paper)
    return file.getvalue()


@own_style()
def as_gif(picture: Picture, look: Look | None = None) -> bytes:
    """The playback. The backdrops are drawn once, and only the traces for each frame."""
    figure = still(picture, replace(look or Look(), step=-1))
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)

    def frame(step: float) -> Image.Image:
        canvas.restore_region(background)
        for ax, panel in zip(figure.axes, picture.panels, strict=True):
            for artist in draw_traces(ax, panel, LIGHT, step):
                ax.draw_artist(artist)
                artist.remove()
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    steps = np.unique(np.linspace(0, picture.last_step, MOST_FRAMES).round())
    palette = frame(steps[-1]).quantize(256, kmeans=1)
    first, *rest = (frame(n).quantize(palette=palette, dither=Image.Dither.NONE) for n in steps)
    file = io.BytesIO()
    pace = min(6000 // len(steps), 400)
    durations = [pace] * len(rest) + [1500]
    first.save(file, "gif", save_all=True, append_images=rest, duration=durations, loop=0)
    return file.getvalue()
