"""What the chapters of the vaxbook Jupyter Book share, and the `vaxbook` command."""

from vaxbook_lib import _released  # noqa: F401
from vaxbook_lib.running._scenario import scenario

__all__ = ["scenario"]
