"""Tags of stored things. A writer sends back the tag that it read, so that nobody's change is silently lost."""

import hashlib
import json


def tag_of(content: object) -> str:
    """Equal for equal JSON. None stands for a thing that does not exist."""
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()[:32]
