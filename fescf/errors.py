"""The two ways a run can fail. Their messages are written for the user, and shown without a traceback."""


class FescfError(Exception):
    """Base of every error that fescf raises on purpose."""


class InputError(FescfError):
    """Bad input (exit status 2). The message names the file, the key, the value and the way out."""


class ComputationError(FescfError):
    """The input is valid, but the computation failed (exit status 3)."""


class MeshError(ComputationError):
    """gmsh gave up on a solid, but is still running."""
