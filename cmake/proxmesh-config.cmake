# find_package(proxmesh [COMPONENTS cpp linear zmq mpi ceres fortran])
#
# Each component is a target proxmesh::<component>. Those that need another
# package, mpi and ceres, are loaded only when they are named.

cmake_policy(PUSH)
cmake_policy(VERSION 3.16...3.25)

macro(_proxmesh_load component)
  include("${CMAKE_CURRENT_LIST_DIR}/targets.${component}.cmake" OPTIONAL)
endmacro()

foreach(_proxmesh_component proxmesh cpp linear zmq fortran fortran_linear
                            fortran_zmq)
  _proxmesh_load(${_proxmesh_component})
endforeach()

if(ceres IN_LIST proxmesh_FIND_COMPONENTS AND
   EXISTS "${CMAKE_CURRENT_LIST_DIR}/targets.ceres.cmake")
  find_package(Ceres 2.1 QUIET)
  if(Ceres_FOUND)
    _proxmesh_load(ceres)
  endif()
endif()

if(mpi IN_LIST proxmesh_FIND_COMPONENTS AND NOT TARGET proxmesh::mpi AND
   EXISTS "${CMAKE_CURRENT_LIST_DIR}/targets.mpi.cmake")
  # FindMPI serves only the languages that the caller has enabled.
  foreach(_proxmesh_language C CXX Fortran)
    if(CMAKE_${_proxmesh_language}_COMPILER_LOADED AND NOT TARGET proxmesh::mpi)
      find_package(MPI QUIET COMPONENTS ${_proxmesh_language})
      if(MPI_${_proxmesh_language}_FOUND)
        _proxmesh_load(mpi)
        _proxmesh_load(fortran_mpi)
        set_property(TARGET proxmesh::mpi PROPERTY INTERFACE_LINK_LIBRARIES
                     proxmesh::proxmesh MPI::MPI_${_proxmesh_language})
      endif()
    endif()
  endforeach()
endif()

foreach(_proxmesh_component IN LISTS proxmesh_FIND_COMPONENTS)
  if(TARGET proxmesh::${_proxmesh_component})
    set(proxmesh_${_proxmesh_component}_FOUND TRUE)
    continue()
  endif()
  set(proxmesh_${_proxmesh_component}_FOUND FALSE)
  if(proxmesh_FIND_REQUIRED_${_proxmesh_component})
    set(proxmesh_FOUND FALSE)
    set(_proxmesh_cause "is not part of this installation")
    if(EXISTS "${CMAKE_CURRENT_LIST_DIR}/targets.${_proxmesh_component}.cmake")
      set(_proxmesh_cause "needs a package of that name, which was not found")
    endif()
    set(proxmesh_NOT_FOUND_MESSAGE
        "The component ${_proxmesh_component} ${_proxmesh_cause}.")
  endif()
endforeach()

cmake_policy(POP)
