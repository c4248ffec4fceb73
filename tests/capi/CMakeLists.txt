add_executable(lifetime_test lifetime_test.c)
target_link_libraries(lifetime_test PRIVATE proxmesh::proxmesh)
add_test(NAME lifetime_test COMMAND lifetime_test)

if(PROXMESH_LINEAR)
  proxmesh_add_gtest(misuse_test SOURCES misuse_test.cc
    LIBRARIES proxmesh::linear)
  if(PROXMESH_ZMQ)
    target_link_libraries(misuse_test PRIVATE proxmesh::zmq)
    target_compile_definitions(misuse_test PRIVATE PROXMESH_TEST_ZMQ)
  endif()
  # It replaces malloc, as the sanitizers do.
  if(NOT PROXMESH_SANITIZE)
    proxmesh_add_gtest(allocation_test SOURCES allocation_test.cc
      LIBRARIES proxmesh::linear)
  endif()
endif()
