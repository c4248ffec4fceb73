proxmesh_add_gtest(cpp_test SOURCES peer_test.cc scatter_test.cc wrapper_test.cc
                   LIBRARIES proxmesh::cpp LABELS cpp)
if(TARGET proxmesh::linear)
  target_link_libraries(cpp_test PRIVATE proxmesh::linear)
  target_compile_definitions(cpp_test PRIVATE PROXMESH_TEST_LINEAR)
endif()

if(PROXMESH_EXAMPLES)
  # The soft threshold of the mean reading.
  add_test(NAME cpp_sparse_fit COMMAND cpp_sparse_fit)
  set_tests_properties(cpp_sparse_fit PROPERTIES LABELS cpp
    PASS_REGULAR_EXPRESSION "x = 1.7500 0.0000 -0.7500")
endif()
