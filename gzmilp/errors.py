"""The exceptions that gzmilp raises on purpose."""


class GzmilpError(Exception):
    """Base of every error below."""


class InputError(GzmilpError, ValueError):
    """A file, instance, schedule or option cannot be used. The message names the place and the cause."""


class DisagreementError(GzmilpError, RuntimeError):
    """Two routes to one number contradict each other, so neither may be published."""
