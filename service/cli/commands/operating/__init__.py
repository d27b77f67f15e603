"""The commands of those who run and look after the service."""
