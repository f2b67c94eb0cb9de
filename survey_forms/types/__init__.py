"""The shapes of the JSON documents, for the type checker. The values are plain dicts.

No tablet receives this package, so code that runs there imports it only under `TYPE_CHECKING`.
"""
