"""Lists the packages, since pyproject.toml cannot find them and put them under a namespace at once."""

from setuptools import find_packages, setup

FOLDERS = ("cli", "derivations", "formats", "numerics", "papers", "render", "verify")

setup(packages=[f"emproof.{name}" for name in find_packages(include=[f"{folder}*" for folder in FOLDERS])])
