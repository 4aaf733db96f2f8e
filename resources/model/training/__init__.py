"""Trains the wall model. resources/model/README.md is its card, and `./build.sh train` runs it."""
