"""The hatchling hook that asks for a compiler if need be, and puts the kernels into a wheel."""

import os
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# Hatchling loads this file by its path, so Python does not know the folder.
sys.path.insert(0, str(Path(__file__).resolve().parent))

import compilers
from compile import compile_kernels, install

# `make wheels` names the platform to build for, and the folder of that system's Python.
PLATFORM = os.environ.get("CEDENT_BUILD_PLATFORM")
PYTHON = os.environ.get("CEDENT_BUILD_PYTHON")


class KernelHook(BuildHookInterface):
    def dependencies(self) -> list[str]:
        """Hatchling's `get_requires_for_build_wheel` and `..._editable` add these."""
        return [compilers.ZIG_REQUIREMENT] if PLATFORM or not compilers.installed() else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if PLATFORM:
            compiler = compilers.zig(PLATFORM, Path(PYTHON) if PYTHON else None)
        else:
            compiler = compilers.for_this_machine()
        modules = compile_kernels(compiler)
        if version == "editable":
            install(modules)
            return
        build_data["force_include"] |= {str(path): f"cedent/_ext/{path.name}" for path in modules}
        build_data["pure_python"] = False
        native = self.build_config.builder.get_best_matching_tag().rpartition("-")[2]
        build_data["tag"] = f"cp311-abi3-{PLATFORM or native}"
