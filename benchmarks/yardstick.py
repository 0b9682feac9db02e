"""Plain ipympl with a Beale figure of the lab's size: what one would write without curvlab.

This is the source of a notebook cell.
"""

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np

import curvlab as cl

plt.switch_backend("module://ipympl.backend_nbagg")
phi = cl.beale()
with plt.ioff():
    figure, (left, right) = plt.subplots(1, 2, figsize=(12.8, 3.5), dpi=100)
grid = np.meshgrid(*[np.linspace(-5.5, 5.5, 200)] * 2)
height = np.log1p(phi(np.stack(grid, axis=-1)))
left.contourf(*grid, height, 16, cmap="Greys")
left.contour(*grid, height, 16, linewidths=0.5)
right.set(yscale="log", xlim=(0, 150), ylim=(1e-9, 1e7), xlabel="step n")
flow = cl.flow(phi, phi.start, 150)
left.plot(*flow.x.T)
right.plot(flow.t, flow.grad_norm)
lines = [(left.plot([], [], ".-")[0], right.plot([], [], ".-")[0]) for _ in range(3)]
slider = ipywidgets.FloatSlider(1, min=0.2, max=1.5, step=0.02)


def update(_=None):
    probing, secant = cl.GradientDifference(slider.value), cl.BarzilaiBorwein(slider.value)
    methods = (probing, "explicit"), (probing, "implicit"), (secant, "explicit")
    for (path, history), (rule, scheme) in zip(lines, methods, strict=True):
        run = cl.descend(phi, phi.start, rule, scheme, max_iter=150)
        path.set_data(*run.x.T)
        history.set_data(np.arange(len(run.x)), run.grad_norm)
    figure.canvas.draw_idle()


slider.observe(update, "value")
update()
page = ipywidgets.VBox([slider, figure.canvas])
