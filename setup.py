"""What pyproject.toml cannot say: the C extension, and packages from several roots."""

from setuptools import find_packages, setup

# `verify` builds the core for other targets, so an installed package carries its sources.
SOURCES = {"myoflash.csrc": "csrc", "myoflash.device": "device"}

setup(
    packages=[
        *(name for root in ("host", "shared", "flash") for name in find_packages(root)),
        *SOURCES,
    ],
    package_dir={
        "myoloop": "host/myoloop",
        "myoshared": "shared/myoshared",
        "myoflash": "flash/myoflash",
        **SOURCES,
    },
    package_data={
        "myoloop": ["py.typed", "views/*.html"],
        "myoflash": ["harness/**/*"],
        **{name: ["**/*.c", "**/*.h", "**/*.py", "**/*.pyi"] for name in SOURCES},
    },
    include_package_data=False,
    cffi_modules=["host/myoloop/core/build.py:ffi"],
)
