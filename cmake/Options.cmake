# ON demands a part. AUTO builds it if Parts.cmake finds what it needs.
function(proxmesh_part_option name help default)
  set(PROXMESH_${name} ${default} CACHE STRING "${help}: AUTO, ON or OFF")
  set_property(CACHE PROXMESH_${name} PROPERTY STRINGS AUTO ON OFF)
endfunction()

# A parent project gets the libraries alone, unless it asks for more.
set(auto_on_top OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(auto_on_top AUTO)
endif()

proxmesh_part_option(LINEAR "Build the data losses and file readers" AUTO)
proxmesh_part_option(MPI "Build the MPI plugin" AUTO)
proxmesh_part_option(ZMQ "Build the ZeroMQ plugin" AUTO)
proxmesh_part_option(CERES "Offer the Ceres adapter" AUTO)
proxmesh_part_option(FORTRAN "Build the Fortran module" AUTO)
proxmesh_part_option(CLI "Build the command line" ${auto_on_top})
proxmesh_part_option(TESTS "Build the tests" ${auto_on_top})
option(PROXMESH_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(PROXMESH_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(PROXMESH_BENCHMARKS "Build the benchmarks" OFF)
option(PROXMESH_WERROR "Treat compiler warnings as errors" OFF)
set(PROXMESH_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

# In the cache, it would make a parent's own libraries shared too.
if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_SHARED_LIBS "Build shared libraries, or else static ones" ON)
elseif(NOT DEFINED BUILD_SHARED_LIBS)
  set(BUILD_SHARED_LIBS ON)
endif()

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
