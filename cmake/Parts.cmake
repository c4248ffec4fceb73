# Settles which optional parts are built: afterwards each PROXMESH_<PART> is a
# plain true or false. The cache keeps AUTO, so the next run looks again.

list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})

function(proxmesh_lacks part what group)
  string(TOUPPER "${PROXMESH_${part}}" wish)
  set(advice "`tools/packages.sh ${group}` installs its packages on Debian")
  if(NOT wish STREQUAL "AUTO")
    message(FATAL_ERROR "PROXMESH_${part} needs ${what}; ${advice}.")
  endif()
  message(STATUS "proxmesh: leaving out ${part}, which needs ${what}; ${advice}")
  set(PROXMESH_${part} OFF PARENT_SCOPE)
endfunction()

# proxmesh_needs(<part> <group of packages.sh> <arguments of find_package>...)
macro(proxmesh_needs part group package)
  if(PROXMESH_${part})
    # Some packages chatter however quietly they are asked.
    set(log_level ${CMAKE_MESSAGE_LOG_LEVEL})
    set(CMAKE_MESSAGE_LOG_LEVEL NOTICE)
    find_package(${package} ${ARGN} QUIET)
    set(CMAKE_MESSAGE_LOG_LEVEL ${log_level})
    if(NOT ${package}_FOUND)
      proxmesh_lacks(${part} ${package} ${group})
    endif()
  endif()
endmacro()

proxmesh_needs(LINEAR linear hwy)
proxmesh_needs(LINEAR linear ZLIB)
proxmesh_needs(LINEAR linear BZip2)
proxmesh_needs(LINEAR linear LibLZMA)
proxmesh_needs(LINEAR linear nlohmann_json 3.9)
proxmesh_needs(MPI mpi MPI COMPONENTS C)
# Before 4.3.3, a caller without the key could keep the others out.
proxmesh_needs(ZMQ zmq ZeroMQ 4.3.3)
proxmesh_needs(CERES ceres Ceres 2.1)

if(PROXMESH_CLI AND NOT PROXMESH_LINEAR)
  proxmesh_lacks(CLI PROXMESH_LINEAR linear)
endif()
proxmesh_needs(CLI cli gflags)
proxmesh_needs(CLI cli glog)
proxmesh_needs(CLI cli nlohmann_json 3.9)

# Only the top project can enable a language for all its folders.
if(PROXMESH_FORTRAN AND PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_Fortran_COMPILER)
    unset(CMAKE_Fortran_COMPILER CACHE)
  endif()
  include(CheckLanguage)
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
  endif()
endif()
if(PROXMESH_FORTRAN AND NOT CMAKE_Fortran_COMPILER_LOADED)
  proxmesh_lacks(FORTRAN "a Fortran compiler, enabled by the top project" fortran)
endif()

proxmesh_needs(TESTS tests GTest)
proxmesh_needs(TESTS tests rapidcheck)
proxmesh_needs(TESTS tests nlohmann_json 3.9)
if(PROXMESH_TESTS)
  # The system's own Python comes first, since tools/packages.sh equips that one.
  find_program(PROXMESH_PYTHON python3 HINTS /usr/bin
               DOC "The Python that runs the tests")
  if(NOT PROXMESH_PYTHON)
    proxmesh_lacks(TESTS python3 tests)
  endif()
endif()
