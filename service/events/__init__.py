"""The log of who did what and when, and its two ways out: the feed and webhooks."""
