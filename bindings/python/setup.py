"""Builds the checkout's C libraries into the package, as proxmesh/_lib.

PROXMESH_BUNDLE=0 leaves them out, and CMAKE_ARGS adds to CMake's arguments.
"""

import os
import re
import shlex
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from setuptools import setup  # type: ignore
from setuptools.command.build_py import build_py  # type: ignore

SOURCES = (Path(__file__).resolve().parent / "../..").resolve()
BUNDLE = os.environ.get("PROXMESH_BUNDLE") != "0"
ADVICE = (
    "Building proxmesh needs CMake, a C++ compiler and Eigen. On Debian:\n"
    "  apt-get install g++ cmake ninja-build libeigen3-dev \\\n"
    "    libhwy-dev zlib1g-dev libbz2-dev liblzma-dev nlohmann-json3-dev \\\n"
    "    libzmq3-dev\n"
    "To use libraries that are installed already, set PROXMESH_BUNDLE=0.")
# Ours, and the C and C++ runtimes that every Linux has.
NO_SPARE = re.compile(r"libproxmesh|.*ld-(linux|musl)|"
                      r"lib(c|m|dl|rt|pthread|resolv|util|gcc_s|stdc\+\+)\.")


def cmake(*arguments: object) -> None:
    try:
        subprocess.run(["cmake", *map(str, arguments)], check=True)
    except FileNotFoundError:
        raise SystemExit(f"There is no cmake.\n{ADVICE}") from None
    except subprocess.CalledProcessError:
        raise SystemExit(f"CMake failed, as above.\n{ADVICE}") from None


def build_libraries(scratch: Path) -> list[Path]:
    """The core and each plugin that can be built here, by their sonames."""
    if not (SOURCES / "capi").is_dir():
        raise SystemExit(
            f"The C sources are not in {SOURCES}. Install from a whole "
            "checkout or a git URL, or set PROXMESH_BUNDLE=0.")
    build, prefix = scratch / "build", scratch / "prefix"
    cmake("-S", SOURCES, "-B", build,
          *(["-GNinja"] if shutil.which("ninja") else []),
          "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_INSTALL_LIBDIR=lib",
          "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0",
          *(f"-DPROXMESH_{part}=OFF"
            for part in ("CERES", "FORTRAN", "CLI", "EXAMPLES", "TESTS")),
          *shlex.split(os.environ.get("CMAKE_ARGS", "")))
    cmake("--build", build, "--parallel",
          os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL")
          or len(os.sched_getaffinity(0)))
    cmake("--install", build, "--prefix", prefix, "--strip")
    return [path for path in (prefix / "lib").iterdir()
            if re.fullmatch(r"libproxmesh\w*\.so\.\d+", path.name)]


def spares_for(library: Path) -> dict[str, str]:
    """The paths, by soname, of what it needs and a machine may lack."""
    listing = subprocess.check_output(["ldd", library], text=True)
    needed = dict(re.findall(r"(\S+) => (/.*) \(0x", listing))
    # MPI has to be the one that mpirun and mpi4py use.
    if any(name.startswith("libmpi") for name in needed):
        return {}
    return {name: path for name, path in needed.items()
            if not NO_SPARE.match(name)}


class BuildWithLibraries(build_py):  # type: ignore
    def run(self) -> None:
        super().run()
        folder = Path(self.build_lib, "proxmesh/_lib")
        shutil.rmtree(folder, ignore_errors=True)  # An earlier build's.
        if not BUNDLE or getattr(self, "editable_mode", False):
            return
        (folder / "spare").mkdir(parents=True)
        with tempfile.TemporaryDirectory() as scratch:
            for library in build_libraries(Path(scratch)):
                shutil.copy(library, folder)
                for name, path in spares_for(library).items():
                    shutil.copyfile(path, folder / "spare" / name)


# With ctypes, one wheel serves every Python of its platform.
setup(cmdclass={"build_py": BuildWithLibraries},
      options={"bdist_wheel": {"plat_name": sysconfig.get_platform()}}
      if BUNDLE else {})
