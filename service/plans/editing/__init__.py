"""Changing a version: trying moves, and making new drafts from it."""
