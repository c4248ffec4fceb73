"""Runs clang-tidy over C and C++ files: tidy.py BUILD_FOLDER FILE...

Most of its time goes into headers, so the folder should hold a unity build,
whose units each include a target's sources. A file that no target builds
borrows the flags of its neighbors, which may lack a plugin's header.
"""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def sources_of(unit: Path) -> set[Path]:
    if unit.parent.name != "Unity":
        return {unit}
    names = re.findall(r'#include "(.*)"', unit.read_text())
    return {Path(name).resolve() for name in names}


def units_for(files: set[Path], build: Path) -> list[Path]:
    """The units that cover the files, those with most sources first."""
    commands = json.loads((build / "compile_commands.json").read_text())
    known = {Path(command["file"]).resolve() for command in commands}
    units, left = [], set(files)
    for unit in sorted(known, key=lambda u: (-len(sources_of(u)), u)):
        if left & sources_of(unit):
            units.append(unit)
            left -= sources_of(unit)
    return units + sorted(left)


def is_clean(unit: Path, build: Path) -> bool:
    command = ["clang-tidy", "--quiet", f"-p={build}",
               f"--config-file={ROOT / '.clang-tidy'}", str(unit)]
    if unit.parent.name == "Unity":
        command.append("--checks=-bugprone-suspicious-include")
    else:
        command += [f"--extra-arg=-I{folder}"
                    for folder in sorted(ROOT.glob("plugins/*/include"))]
    result = subprocess.run(command, text=True, capture_output=True)
    if result.returncode != 0:
        print(result.stdout + result.stderr, end="", flush=True)
    return result.returncode == 0


def main() -> int:
    build, *files = (Path(argument).resolve() for argument in sys.argv[1:])
    units = units_for(set(files), build)
    jobs = int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", 0))
    with ThreadPoolExecutor(jobs or os.cpu_count()) as pool:
        results = list(pool.map(lambda unit: is_clean(unit, build), units))
    print(f"clang-tidy: {len(files)} files in {len(units)} units, "
          f"{results.count(False)} with findings")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
