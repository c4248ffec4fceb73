"""Builds the checkout's libraries and command into proxmesh/_lib.

PROXMESH_BUNDLE=0 leaves them out, and CMAKE_ARGS adds to CMake's arguments.
"""

import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, setup  # type: ignore
from setuptools.command.build_py import build_py  # type: ignore
from setuptools.command.sdist import sdist  # type: ignore

try:
    from setuptools.command.bdist_wheel import bdist_wheel  # type: ignore
except ImportError:  # Before setuptools 70.1.
    from wheel.bdist_wheel import bdist_wheel  # type: ignore

HERE = Path(__file__).resolve().parent
# An sdist holds these parts of the checkout in a folder of its own.
NATIVE = ("CMakeLists.txt", "bindings/cpp", "capi", "cmake", "plugins",
          "solver", "support", "tools/cli")
SOURCES = HERE / "native" if (HERE / "native").is_dir() else HERE.parent.parent
BUNDLE = os.environ.get("PROXMESH_BUNDLE") != "0"
ADVICE = (
    "Building proxmesh needs CMake, a C++ compiler and Eigen. On Debian:\n"
    "  apt-get install g++ cmake ninja-build libeigen3-dev \\\n"
    "    libhwy-dev zlib1g-dev libbz2-dev liblzma-dev nlohmann-json3-dev \\\n"
    "    libzmq3-dev libgflags-dev libgoogle-glog-dev libunwind-dev\n"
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


def require_sources() -> None:
    if not (SOURCES / "capi").is_dir():
        raise SystemExit(
            f"The C sources are not in {SOURCES}. Install from a whole "
            "checkout, an sdist or a git URL, or set PROXMESH_BUNDLE=0.")


def build_binaries(build: Path) -> list[Path]:
    """The programs, and libraries by their sonames, that can be built here."""
    require_sources()
    prefix = build / "prefix"
    cmake("-S", SOURCES, "-B", build,
          *(["-GNinja"] if shutil.which("ninja") else []),
          "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_INSTALL_LIBDIR=lib",
          "-DCMAKE_INSTALL_BINDIR=lib",
          "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0",
          *(f"-DPROXMESH_{part}=OFF"
            for part in ("CERES", "FORTRAN", "EXAMPLES", "TESTS")),
          *shlex.split(os.environ.get("CMAKE_ARGS", "")))
    cmake("--build", build, "--parallel",
          os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL")
          or len(os.sched_getaffinity(0)))
    cmake("--install", build, "--prefix", prefix, "--strip")
    return [path for path in (prefix / "lib").iterdir()
            if re.fullmatch(r"libproxmesh\w*\.so\.\d+|proxmesh.*", path.name)]


def spares_for(library: Path) -> dict[str, str]:
    """The paths, by soname, of what it needs and a machine may lack."""
    listing = subprocess.check_output(["ldd", library], text=True)
    needed = dict(re.findall(r"(\S+) => (/.*) \(0x", listing))
    # MPI has to be the one that mpirun and mpi4py use.
    if any(name.startswith("libmpi") for name in needed):
        return {}
    return {name: path for name, path in needed.items()
            if not NO_SPARE.match(name)}


def compiled_in(build: Path) -> list[str]:
    """A file of each library of headers that the build found."""
    folders = re.findall(r"^(?:Eigen3|nlohmann_json)_DIR:\w+=(/.*)",
                         (build / "CMakeCache.txt").read_text(), re.MULTILINE)
    return [str(min(Path(folder).glob("*.cmake"))) for folder in folders]


def warn_unlicensed(what: object) -> None:
    print(f"warning: found no license text for {what}; add it before you pass "
          "the wheel on", file=sys.stderr)


def packages_of(paths: set[str]) -> set[str]:
    """The Debian packages that own these files, with a warning for others."""
    left = {Path(path).resolve() for path in paths}
    packages = set()
    if left and shutil.which("dpkg-query"):
        # By name, since dpkg may know /usr/lib as /lib.
        listing = subprocess.run(
            ["dpkg-query", "--search", *(f"*/{path.name}" for path in left)],
            capture_output=True, text=True).stdout
        for package, name in re.findall(r"(?m)^([^:\s]+)\S*: (/.*)", listing):
            if (path := Path(name).resolve()) in left:
                left.remove(path)
                packages.add(package)
    for path in sorted(left):
        warn_unlicensed(path)
    return packages


def copy_licenses(paths: set[str], folder: Path) -> None:
    """Each owner's notice, and the common licenses to which those refer."""
    common = Path("/usr/share/common-licenses")
    (folder / common.name).mkdir(parents=True)
    for package in packages_of(paths):
        notice = Path("/usr/share/doc", package, "copyright")
        if not notice.is_file():
            warn_unlicensed(package)
            continue
        text = notice.read_text(errors="replace")
        shutil.copyfile(notice, folder / f"{package}.txt")
        for name in re.findall(r"common-licenses/([\w.-]*\w)", text):
            if (common / name).is_file():
                shutil.copyfile(common / name, folder / common.name / name)


class BuildWithBinaries(build_py):  # type: ignore
    def run(self) -> None:
        super().run()
        folder = Path(self.build_lib, "proxmesh/_lib")
        shutil.rmtree(folder, ignore_errors=True)  # An earlier build's.
        if not BUNDLE or getattr(self, "editable_mode", False):
            return
        (folder / "spare").mkdir(parents=True)
        spares: dict[str, str] = {}
        with tempfile.TemporaryDirectory() as build:
            for binary in build_binaries(Path(build)):
                shutil.copy(binary, folder)
                spares |= spares_for(binary)
            copy_licenses({*spares.values(), *compiled_in(Path(build))},
                          folder / "licenses")
        for name, path in spares.items():
            shutil.copyfile(path, folder / "spare" / name)
        # Without the program, a script would hide one that is installed.
        if (folder / "proxmesh").exists():
            script = Path(self.get_finalized_command("build").build_temp)
            script.mkdir(parents=True, exist_ok=True)
            self.distribution.scripts = [
                str(shutil.copyfile(HERE / "command.py", script / "proxmesh"))]


class SdistWithSources(sdist):  # type: ignore
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        require_sources()
        super().make_release_tree(base_dir, [*files, "command.py"])
        for name in NATIVE:
            source, copy = SOURCES / name, Path(base_dir, "native", name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            if source.is_dir():
                shutil.copytree(source, copy)
            else:
                shutil.copy(source, copy)


class WithBinaries(Distribution):  # type: ignore
    def has_ext_modules(self) -> bool:
        return BUNDLE


class WheelForThisGlibc(bdist_wheel):  # type: ignore
    def get_tag(self) -> tuple[str, str, str]:
        system: str = super().get_tag()[2]
        libc, version = platform.libc_ver()
        if libc == "glibc":
            major, minor = version.split(".")[:2]
            system = re.sub("^linux", f"manylinux_{major}_{minor}", system)
        # With ctypes, one wheel serves every Python of its platform.
        return "py3", "none", system


setup(distclass=WithBinaries,
      cmdclass={"build_py": BuildWithBinaries, "sdist": SdistWithSources,
                "bdist_wheel": WheelForThisGlibc})
