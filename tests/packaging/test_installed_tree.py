"""Outside programs build and run against an installation that was moved."""

import shutil

import pytest

from installation import (BUILD, CC, DENOISED, EXAMPLES, FC, LIBDIR, MPIRUN,
                          PREFIX, REFERENCE, ROOT, build, check_main_job,
                          check_ranks, configure, needs, pkg_config,
                          reference_output, run)

HERE = ROOT / "tests/packaging"


def test_no_file_names_a_folder_of_the_build():
    files = [*LIBDIR.glob("cmake/proxmesh/*"), *LIBDIR.glob("pkgconfig/*")]
    binaries = [*LIBDIR.glob("*.so"), *PREFIX.glob("bin/*")]
    assert files and binaries
    texts = [file.read_text() for file in files]
    texts += [run("readelf", "-d", binary) for binary in binaries]
    for text in texts:
        assert str(ROOT) not in text and str(BUILD) not in text


def test_command_line(tmp_path):
    needs("CLI")
    check_main_job(PREFIX / "bin/proxmesh", tmp_path)
    check_ranks(PREFIX / "bin/proxmesh", tmp_path)
    assert str(PREFIX) in run("ldd", PREFIX / "bin/proxmesh")


def test_c_with_pkg_config(tmp_path):
    run(CC, "-std=c99", "-pedantic-errors", "-ffp-contract=off", REFERENCE,
        *pkg_config("proxmesh"), cwd=tmp_path)
    output = run(tmp_path / "a.out", LD_LIBRARY_PATH=LIBDIR)
    assert output == reference_output()


def test_c_with_zeromq(tmp_path):
    needs("ZMQ")
    source = EXAMPLES / "zmq/main.c"
    run(CC, "-std=c99", "-pedantic-errors", source,
        *pkg_config("proxmesh-zmq"), cwd=tmp_path)
    build("cpp", tmp_path, SOURCE=shutil.copy(source, tmp_path / "main.cc"),
          COMPONENTS="zmq")
    for program in "a.out", "program":
        assert run(tmp_path / program, "0", "1", "ipc://alone", "",
                   cwd=tmp_path, LD_LIBRARY_PATH=LIBDIR) == "0.5 0\n"


def test_c_with_mpicc(tmp_path):
    needs("MPI")
    run("mpicc", EXAMPLES / "mpi/main.c", *pkg_config("proxmesh-mpi"), "-lm",
        cwd=tmp_path)
    assert run(*MPIRUN, "-n", "2", tmp_path / "a.out", LD_LIBRARY_PATH=LIBDIR)


def test_dlopen(tmp_path):
    run(CC, HERE / "dlopen.c", "-ldl", cwd=tmp_path)
    output = run(tmp_path / "a.out", LIBDIR / "libproxmesh.so.1")
    assert float(output) == pytest.approx(2, abs=1e-6)


def test_fortran_with_pkg_config(tmp_path):
    needs("FORTRAN")
    run(FC, EXAMPLES / "fortran/sensors.f90", EXAMPLES / "fortran/denoise.f90",
        *pkg_config("proxmesh-fortran"), cwd=tmp_path)
    assert run(tmp_path / "a.out", LD_LIBRARY_PATH=LIBDIR).split() == DENOISED


def test_fortran_with_find_package(tmp_path):
    needs("FORTRAN")
    build("fortran", tmp_path, EXAMPLES=EXAMPLES)
    assert run(tmp_path / "denoise").split() == DENOISED
    if MPIRUN:
        output = run(*MPIRUN, "-n", "2", tmp_path / "denoise_mpi")
        assert output.split() == DENOISED


def test_ceres_with_find_package(tmp_path):
    needs("CERES")
    build("cpp", tmp_path, VERSION="1.0",
          SOURCE=EXAMPLES / "ceres/robust_fit.cc",
          COMPONENTS="ceres;mpi" if MPIRUN else "ceres")
    assert "converged" in run(tmp_path / "program")


@pytest.mark.parametrize("request_, cause", [
    ({"COMPONENTS": "cuda"}, "cuda is not part of this installation"),
    ({"COMPONENTS": "cpp", "VERSION": "2.0"}, 'requested version "2.0"'),
])
def test_find_package_refuses(tmp_path, request_, cause):
    output = configure(HERE / "cpp", tmp_path, succeeds=False,
                       CMAKE_PREFIX_PATH=PREFIX, **request_)
    assert cause in " ".join(output.split())
