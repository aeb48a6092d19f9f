"""The package itself, for annotations that name a class which is imported on first use.

`typing.get_type_hints` resolves `optread.Cone` when it is asked, whereas `Cone` would have to be imported already.
"""

import optread

__all__ = ["optread"]
