"""A kernel that does a lesson's slow imports before any page asks for it."""

from ipykernel.kernelapp import IPKernelApp

if __name__ == "__main__":
    import matplotlib.figure  # noqa: F401
    import scipy.integrate  # noqa: F401
    import sympy  # noqa: F401

    IPKernelApp.launch_instance()
