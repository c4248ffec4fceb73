set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples)

add_executable(cpp_sparse_fit sparse_fit.cc)
target_link_libraries(cpp_sparse_fit PRIVATE proxmesh::cpp)

if(TARGET proxmesh::zmq)
  add_executable(cpp_peer peer.cc)
  target_link_libraries(cpp_peer PRIVATE proxmesh::cpp proxmesh::zmq)
endif()
