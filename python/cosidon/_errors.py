"""The exceptions. They are defined in Python because one of them has two bases."""


class Error(Exception):
    """The base of every exception of cosidon. Its message names the cause."""

    __module__ = "cosidon"


class NegativeError(Error):
    """The question was sound, and the answer is no.

    A seed is not uniquely decodable, a certificate is false, gluing gains nothing, or
    a search found nothing.
    """

    __module__ = "cosidon"


class InputError(Error, ValueError):
    """A seed, a certificate or an argument is malformed."""

    __module__ = "cosidon"


class LimitError(Error):
    """The job is past a stated limit, or needs more memory than there is."""

    __module__ = "cosidon"


class DeviceError(Error):
    """A GPU is missing, failed, or gave a result that the CPU refuted."""

    __module__ = "cosidon"
