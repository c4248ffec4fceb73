# Users of linear.hpp and zmq.hpp also link proxmesh::linear or proxmesh::zmq.
add_library(proxmesh_cpp INTERFACE)
add_library(proxmesh::cpp ALIAS proxmesh_cpp)
set_target_properties(proxmesh_cpp PROPERTIES EXPORT_NAME cpp)
target_compile_features(proxmesh_cpp INTERFACE cxx_std_17)
target_include_directories(proxmesh_cpp INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(proxmesh_cpp INTERFACE proxmesh)
