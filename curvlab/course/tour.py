"""The scenes of the tour."""

import curvlab as cl

__all__ = ["tour_scenes"]


def tour_scenes() -> list[cl.Scene]:
    """The course in scenes of under a minute each. Each symbol is defined where it first acts."""
    both = {"estimate": "exact", "methods": ["explicit", "implicit"]}
    with_flow = both | {"methods": ["explicit", "implicit", "flow"]}
    return [
        cl.Scene(
            "Walk downhill",
            "The stars are the lowest points of a landscape φ. Step against its gradient g: "
            "x becomes x − λg. Drag the step length λ, and press P to play.",
            phi=cl.gallery.himmelblau(),
            x0=(0, 0),
            lam=0.005,
            max_iter=200,
            methods=["fixed"],
        ),
        cl.Scene(
            "A fixed step crawls",
            "Near its minimiser x⁴ is so flat that each move is shorter than the last.",
            phi=cl.power(4),
            methods=["fixed"],
        ),
        cl.Scene(
            "Divide by the curvature",
            "The curvature κ is the second derivative of φ along g. Explicit takes λ = h/κ, "
            "where h is the step size. (The exponent p is 2 for now.)",
            estimate="exact",
            methods=["explicit", "fixed"],
            large="history",
        ),
        cl.Scene(
            "Behind the steps lies a flow",
            "Drag h down, and the steps melt into a smooth motion, the flow: step n is at time "
            "t = nh. Along it |g| falls like exp(−t), wherever κ is positive.",
            clock="t",
            large="time",
            t_end=8,
            max_iter=200,
            estimate="exact",
            methods=["explicit", "flow"],
        ),
        cl.Scene(
            "Explicit has a limit",
            "At h = 6 it cycles, and beyond that it diverges. Nudge h either way.",
            h=6,
            estimate="exact",
            methods=["explicit"],
        ),
        cl.Scene(
            "Implicit has none",
            "It takes the gradient where it lands. That costs an equation a step, and any h works.",
            h=20,
            **both,
        ),
        cl.Scene(
            "The exponent p sets the rate",
            "It multiplies λ by |g| to the power p − 2. Below 2 the flow arrives in finite time, "
            "Implicit gets ever faster, and Explicit never settles. Above 2 all slow down.",
            p=1.5,
            large="history",
            **with_flow,
        ),
        cl.Scene(
            "The best steps make a zigzag",
            "On a quadratic, h = 1 finds the lowest point of each line. Now try h = 0.8.",
            phi=cl.gallery.bowl(30),
            max_iter=150,
            estimate="exact",
            methods=["explicit"],
        ),
        cl.Scene(
            "Barzilai–Borwein is one step late",
            "BB reads κ off its last two gradients. "
            "Then |g| no longer falls steadily, and yet it arrives far sooner.",
            max_iter=150,
            estimate="exact",
            methods=["explicit", "bb"],
        ),
        cl.Scene(
            "What the theorems promise",
            "Each implicit step cuts |g| by a fixed factor, even on a floor as flat as this. "
            "The pale band is the ceiling that can be proved.",
            phi=cl.power(4),
            estimate="exact",
            methods=["implicit"],
            bound=True,
            large="history",
        ),
        cl.Scene(
            "No second derivatives needed",
            "Explicit estimates κ from one more gradient, at x + εg, where ε is the probe size. "
            "On Beale’s function the fixed step falls far behind.",
            phi=cl.beale(),
            first_step=1e-5,
            metric="distance",
            methods=["explicit", "bb", "fixed"],
        ),
        cl.Scene(
            "But not from every start",
            "From here Explicit creeps into the wrong valley, along which the flow runs off. "
            "Drag the start.",
            x0=(-2, 2),
            metric="distance",
            methods=["explicit", "flow"],
        ),
        cl.Scene(
            "Where κ is negative, use its size",
            "On the way into Shekel’s well |g| grows nearly a thousandfold, and then it falls.",
            phi=cl.shekel(),
            first_step=0.1,
            methods=["explicit", "bb", "flow"],
        ),
        cl.Scene(
            "Is it any good?",
            "Race the textbook’s methods, counting each value, gradient and Hessian as one "
            "evaluation. Explicit crawls. BB, safeguarded against wild steps, is second to Newton.",
            phi=cl.gallery.rosenbrock(),
            h=1,
            clock="evaluations",
            large="history",
            methods=["explicit", "armijo", "safeguarded", "newton", "cg"],
        ),
        cl.Scene(
            "What to remember",
            "Divide by the curvature, and flat ground no longer slows you. Explicit is cheap, "
            "Implicit is stable, BB is quick but can fail. The proofs need a convex φ.",
            phi=cl.gallery.himmelblau(),
            x0=(1, 1),
            h=0.5,
            methods=["explicit", "implicit", "bb", "flow"],
        ),
    ]
