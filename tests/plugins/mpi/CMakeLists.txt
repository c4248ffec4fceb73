if(NOT PROXMESH_MPI)
  return()
endif()
include(${PROJECT_SOURCE_DIR}/cmake/Mpirun.cmake)

# The channel's sources are here because the library does not export it.
set(plugin ${PROJECT_SOURCE_DIR}/plugins/mpi)
add_executable(mpi_test main.cc plugin_test.cc
  ${plugin}/channel.cc ${plugin}/closing.cc ${plugin}/signals.cc
  ${plugin}/transfers.cc)
target_compile_options(mpi_test PRIVATE -O0)
target_include_directories(mpi_test PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(mpi_test PRIVATE transport_suite proxmesh_mpi GTest::gtest)
add_test(NAME mpi_test COMMAND ${PROXMESH_MPIRUN} -n 10 $<TARGET_FILE:mpi_test>)

add_executable(mpi_standard_test standard_test.cc
  ${PROJECT_SOURCE_DIR}/tests/transport/solve.cc)
target_compile_options(mpi_standard_test PRIVATE -O0)
target_include_directories(mpi_standard_test PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(mpi_standard_test PRIVATE proxmesh_mpi GTest::gtest)
add_test(NAME mpi_standard_test
         COMMAND ${PROXMESH_MPIRUN} -n 6 $<TARGET_FILE:mpi_standard_test>)

# Apart from the MPI_Iallreduce that closes a channel, which never blocks.
add_test(NAME mpi_has_no_collectives
         COMMAND ${CMAKE_NM} -D --undefined-only $<TARGET_FILE:proxmesh_mpi>)
set_tests_properties(mpi_has_no_collectives PROPERTIES
  PASS_REGULAR_EXPRESSION "MPI_Isend"
  FAIL_REGULAR_EXPRESSION "MPI_I?(All|all[gt]|[Bb]arrier|[Bb]cast|[Gg]ather|[Rr]educe|[Ss]ca|[Nn]eighbor)|MPI_(Init|Finalize|Abort)[\n@]")
set(tests mpi_test mpi_standard_test mpi_has_no_collectives)

if(TARGET mpi_example)
  # The true line is 1 + 2 t, and the mean time 5.5.
  add_test(NAME mpi_example
           COMMAND ${PROXMESH_MPIRUN} -n 3 $<TARGET_FILE:mpi_example>)
  set_tests_properties(mpi_example PROPERTIES
    PASS_REGULAR_EXPRESSION "offset 3.7500, slope 1.5000")
  add_test(NAME mpi_two_namespaces COMMAND
    ${PROJECT_SOURCE_DIR}/tools/two_namespaces.sh $<TARGET_FILE:mpi_example>)
  set_tests_properties(mpi_two_namespaces PROPERTIES SKIP_RETURN_CODE 77
    ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
  list(APPEND tests mpi_example mpi_two_namespaces)
endif()

set_tests_properties(${tests} PROPERTIES LABELS mpi TIMEOUT 600)
