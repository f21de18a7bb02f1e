"""The versions of rlfa and of the libraries that read its files, for the log."""

from importlib.metadata import PackageNotFoundError, version

PACKAGES = ("rlfa", "numpy", "pandas", "python-calamine", "xlrd", "charset-normalizer")


def installed_versions() -> dict[str, str]:
    versions = {}
    for package in PACKAGES:
        try:
            versions[package] = version(package)
        except PackageNotFoundError:
            versions[package] = "unknown"
    return versions
