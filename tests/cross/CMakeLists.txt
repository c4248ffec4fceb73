# The programs that tools/cross.sh runs. It builds this folder as a project of
# its own; among the tests they are only compiled.
if(NOT TARGET proxmesh)
  cmake_minimum_required(VERSION 3.22)
  project(cross C)
  add_subdirectory(../.. proxmesh)
  add_executable(sparse_mean ../../examples/c/sparse_mean.c)
  target_link_libraries(sparse_mean PRIVATE proxmesh::proxmesh)
endif()

set(programs checkpoint)
if(NOT WIN32)
  list(APPEND programs peer)
endif()
foreach(name IN LISTS programs)
  add_executable(cross_${name} ${name}.c)
  target_compile_definitions(cross_${name} PRIVATE _POSIX_C_SOURCE=200809L)
  target_link_libraries(cross_${name} PRIVATE proxmesh::proxmesh m)
endforeach()
