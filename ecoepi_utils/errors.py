"""The errors that are meant for the user, and so are shown without a traceback."""


class EcoepiError(Exception):
    """Something that the user can read and act on."""


class InputError(EcoepiError, ValueError):
    """A file, name or value that cannot be used as given."""


class ComputationError(EcoepiError, RuntimeError):
    """A well-formed question that the method could not answer."""
