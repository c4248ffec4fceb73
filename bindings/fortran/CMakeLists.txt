# Static libraries, since module files tie them to one compiler anyway.
set(CMAKE_Fortran_MODULE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/modules)

function(proxmesh_fortran_library name)
  add_library(proxmesh_${name} STATIC ${ARGN})
  # CMake does not see what a Fortran file includes.
  file(GLOB included CONFIGURE_DEPENDS generated/*.inc)
  set_source_files_properties(${ARGN} PROPERTIES OBJECT_DEPENDS "${included}")
  add_library(proxmesh::${name} ALIAS proxmesh_${name})
  set_target_properties(proxmesh_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(proxmesh_${name} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_Fortran_MODULE_DIRECTORY}>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/proxmesh/fortran>)
endfunction()

proxmesh_fortran_library(fortran
  generated/constants.f90 generated/c.f90 closures.f90 errors.f90 graphs.f90
  library.f90 losses.f90 peers.f90 problems.f90 proxmesh.f90
  solvers.f90 sparse.f90 text.f90 transport.f90)
target_link_libraries(proxmesh_fortran PUBLIC proxmesh)

foreach(plugin linear mpi zmq)
  if(TARGET proxmesh_${plugin})
    proxmesh_fortran_library(fortran_${plugin} ${plugin}.f90)
    target_link_libraries(proxmesh_fortran_${plugin}
      PUBLIC proxmesh_fortran proxmesh_${plugin})
  endif()
endforeach()
