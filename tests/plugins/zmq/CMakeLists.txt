find_package(Threads REQUIRED)

proxmesh_add_gtest(zmq_test SOURCES zmq_test.cc
  LIBRARIES proxmesh::cpp proxmesh::zmq GTest::gmock Threads::Threads
            ${CMAKE_DL_LIBS})

if(TARGET zmq_example)
  # The mean reading is (1.5, 0.05), and the L1 term takes 0.5 off.
  add_test(NAME zmq_example COMMAND sh -c
    "\"$0\" 1 2 ipc://one '' & \"$0\" 0 2 '' ipc://one; wait"
    $<TARGET_FILE:zmq_example>)
  set_tests_properties(zmq_example PROPERTIES TIMEOUT 600
    PASS_REGULAR_EXPRESSION "^1 0\n1 0\n$")
endif()
