# tools/benchmark.sh builds the target `benchmarks` and runs run.py.
find_package(benchmark REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)

add_executable(solver_benchmark solver_benchmark.cc)
target_link_libraries(solver_benchmark
  PRIVATE proxmesh_cpp Eigen3::Eigen benchmark::benchmark_main)

if(PROXMESH_CERES AND PROXMESH_EXAMPLES)
  add_subdirectory(ceres)
endif()
if(PROXMESH_MPI)
  add_subdirectory(mpi)
endif()

add_custom_target(benchmarks)
foreach(program solver_benchmark ceres_benchmark mpi_benchmark proxmesh_cli)
  if(TARGET ${program})
    add_dependencies(benchmarks ${program})
  endif()
endforeach()
