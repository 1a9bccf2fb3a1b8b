"""Beliefs in and out: frames, observations, files and sets."""
