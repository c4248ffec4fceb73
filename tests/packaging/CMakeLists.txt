set(prefix ${CMAKE_CURRENT_BINARY_DIR}/moved)
add_test(NAME install_and_move
  COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR} -DPREFIX=${prefix}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/install_and_move.cmake)
set_tests_properties(install_and_move PROPERTIES
  FIXTURES_SETUP installation LABELS packaging)

foreach(part LINEAR MPI ZMQ CERES FORTRAN CLI)
  if(PROXMESH_${part})
    string(APPEND parts " ${part}")
  endif()
endforeach()
list(JOIN PROXMESH_MPIRUN " " mpirun)

# A test of what an outside user sees. installation.py reads the environment.
function(proxmesh_add_outside_test name file label)
  proxmesh_add_pytest(${name} FILES ${file} LABELS ${label} ENVIRONMENT
    PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/packaging
    PROXMESH_BUILD=${PROJECT_BINARY_DIR} PROXMESH_PREFIX=${prefix}
    PROXMESH_LIBDIR=${CMAKE_INSTALL_LIBDIR} PROXMESH_PARTS=${parts}
    PROXMESH_MPIRUN=${mpirun} CC=${CMAKE_C_COMPILER}
    CXX=${CMAKE_CXX_COMPILER} FC=${CMAKE_Fortran_COMPILER}
    CMAKE_GENERATOR=${CMAKE_GENERATOR})
  set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED installation)
endfunction()

foreach(name installed_tree deb fetch_content optional_parts wheel)
  proxmesh_add_outside_test(packaging_${name} test_${name}.py packaging)
endforeach()
# These build the libraries again.
set_property(TEST packaging_fetch_content packaging_wheel APPEND PROPERTY LABELS long)
set_tests_properties(install_and_move PROPERTIES COST 100)
# Both install from the build folder, which records what was installed.
set_tests_properties(install_and_move packaging_deb PROPERTIES
  RESOURCE_LOCK install_manifest)
proxmesh_add_outside_test(docs ${PROJECT_SOURCE_DIR}/tests/docs docs)
