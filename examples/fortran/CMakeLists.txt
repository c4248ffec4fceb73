set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples)

add_library(fortran_sensors STATIC sensors.f90)
target_link_libraries(fortran_sensors PUBLIC proxmesh::fortran)

add_executable(fortran_denoise denoise.f90)
target_link_libraries(fortran_denoise PRIVATE fortran_sensors)

if(TARGET proxmesh::fortran_mpi)
  find_package(MPI QUIET COMPONENTS Fortran)
  if(MPI_Fortran_HAVE_F08_MODULE)
    add_executable(fortran_denoise_mpi denoise_mpi.f90)
    target_link_libraries(fortran_denoise_mpi
      PRIVATE fortran_sensors proxmesh::fortran_mpi MPI::MPI_Fortran)
  endif()
endif()

if(TARGET proxmesh::fortran_zmq)
  add_executable(fortran_peer peer.f90)
  target_link_libraries(fortran_peer PRIVATE proxmesh::fortran_zmq)
endif()
