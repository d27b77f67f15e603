"""Stage 2: among the layouts that stage 1 allows, the smoothest."""
