"""What the searches with several criteria share: limits, the descent on one criterion, the goals and stage 2."""
