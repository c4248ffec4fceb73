find_package(MPI REQUIRED COMPONENTS C)

add_library(proxmesh_mpi
  attach.cc channel.cc closing.cc gather.cc signals.cc transfers.cc)
proxmesh_public_library(proxmesh_mpi mpi)
# MPI's old C++ bindings would need a library of their own.
target_compile_definitions(proxmesh_mpi PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(proxmesh_mpi
  PUBLIC proxmesh MPI::MPI_C PRIVATE proxmesh_support)
# MPI_Finalize calls into the library, so it must stay loaded.
target_link_options(proxmesh_mpi PRIVATE LINKER:-z,nodelete)
