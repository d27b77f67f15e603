"""The objectives of stage 2, by the name that `--smooth` takes, with the metric that each improves."""

OBJECTIVES = {
    "ssal": "ssal",
    "smoothness": "smoothness_index",
    "mad": "mad",
    "system-loss": "system_loss",
    "relatedness": "relatedness",
}
DEFAULT_SMOOTH = {"ssal": 1.0}
