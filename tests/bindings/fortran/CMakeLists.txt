add_compile_options(-O0
  "$<$<Fortran_COMPILER_ID:GNU>:-fcheck=bounds;-ffpe-trap=invalid,zero,overflow>")

add_library(fortran_checks STATIC checks.f90 reference_problem.f90)
target_link_libraries(fortran_checks PUBLIC proxmesh::fortran)

function(add_fortran_program name)
  add_executable(fortran_${name} ${name}.f90)
  target_link_libraries(fortran_${name} PRIVATE fortran_checks ${ARGN})
endfunction()

foreach(name problem_test graph_test solver_test peer_test
             peer_run_test sparse_test)
  add_fortran_program(${name})
  add_test(NAME fortran_${name} COMMAND fortran_${name})
endforeach()

add_fortran_program(reference_test)
foreach(method newton next dpg)
  add_test(NAME fortran_matches_c_${method}
    COMMAND sh -c "\"$0\" ${method} | \"$1\" ${method}"
            $<TARGET_FILE:binding_reference> $<TARGET_FILE:fortran_reference_test>)
endforeach()

add_fortran_program(unchecked_error)
add_test(NAME fortran_unchecked_error COMMAND fortran_unchecked_error)
set_tests_properties(fortran_unchecked_error PROPERTIES
  PASS_REGULAR_EXPRESSION "proxmesh: .*moebius")

add_test(NAME fortran_stack_is_not_executable
  COMMAND ${CMAKE_READELF} -lW $<TARGET_FILE:fortran_solver_test>)
set_tests_properties(fortran_stack_is_not_executable PROPERTIES
  PASS_REGULAR_EXPRESSION "GNU_STACK[^\n]* RW ")

if(PROXMESH_LINEAR)
  add_fortran_program(linear_test proxmesh::fortran_linear)
  add_test(NAME fortran_linear_test COMMAND fortran_linear_test)
endif()

if(PROXMESH_ZMQ)
  add_fortran_program(zmq_test proxmesh::fortran_zmq)
  add_test(NAME fortran_zmq_test COMMAND fortran_zmq_test)
endif()

if(PROXMESH_MPI)
  find_package(MPI REQUIRED COMPONENTS Fortran)
  add_fortran_program(ranks_test proxmesh::fortran_mpi MPI::MPI_Fortran)
  add_test(NAME fortran_ranks_test
    COMMAND ${PROXMESH_MPIRUN} -n 2 $<TARGET_FILE:fortran_ranks_test>)
endif()

if(PROXMESH_EXAMPLES)
  # The readings average to the signal, which the L1 weight shrinks by 0.1.
  set(answer "x =  2.900  0.000  0.000 -1.900  0.000  0.000")
  add_test(NAME fortran_example COMMAND fortran_denoise)
  set_tests_properties(fortran_example PROPERTIES
    PASS_REGULAR_EXPRESSION ${answer})
  if(PROXMESH_ZMQ)
    # A C++ and a Fortran peer are one team. Their mean reading is (1.5, 0.05).
    add_test(NAME fortran_peer_example
      COMMAND sh -c "\"$0\" 0 2 ipc://a ipc://b & \"$1\" 2 2 ipc://b ipc://a; wait"
              $<TARGET_FILE:cpp_peer> $<TARGET_FILE:fortran_peer>)
    set_tests_properties(fortran_peer_example PROPERTIES
      PASS_REGULAR_EXPRESSION "x =  1.000  0.000\nx =  1.000  0.000")
  endif()
  if(PROXMESH_MPI)
    add_test(NAME fortran_mpi_example
      COMMAND ${PROXMESH_MPIRUN} -n 3 $<TARGET_FILE:fortran_denoise_mpi>)
    set_tests_properties(fortran_mpi_example PROPERTIES
      PASS_REGULAR_EXPRESSION ${answer})
  endif()
endif()

get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES LABELS fortran TIMEOUT 300
  FAIL_REGULAR_EXPRESSION "survived|Sanitizer")
