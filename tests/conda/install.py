"""Installs conda-forge's packages in a folder: `install.py FOLDER PACKAGE...`.

It uses rattler, the conda project's own library, which comes from PyPI. So nobody has to install
conda or micromamba first.
"""

import asyncio
import sys

import rattler


async def install(folder: str, packages: list[str]) -> None:
    system = rattler.VirtualPackage.detect()
    solution = await rattler.solve(["conda-forge"], packages, virtual_packages=system)
    await rattler.install(solution, folder, show_progress=False)


if __name__ == "__main__":
    asyncio.run(install(sys.argv[1], sys.argv[2:]))
