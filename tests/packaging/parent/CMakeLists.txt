# An outside C project that fetches proxmesh, and checks that nothing leaks in.
cmake_minimum_required(VERSION 3.22)
project(parent C)
enable_testing()
if(WITH_FORTRAN)
  enable_language(Fortran)
endif()

# Habits of a parent that must not break the library.
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-ffinite-math-only>)

include(FetchContent)
FetchContent_Declare(proxmesh GIT_REPOSITORY ${URL} GIT_TAG main)
FetchContent_MakeAvailable(proxmesh)

add_executable(program ${SOURCE})
target_link_libraries(program PRIVATE proxmesh::proxmesh)

foreach(name BUILD_SHARED_LIBS CMAKE_BUILD_TYPE CMAKE_C_FLAGS CMAKE_C_STANDARD
        CMAKE_CXX_STANDARD CMAKE_LIBRARY_OUTPUT_DIRECTORY
        CMAKE_POSITION_INDEPENDENT_CODE CPACK_GENERATOR)
  if(${name})
    message(FATAL_ERROR "${name} has become ${${name}}")
  endif()
endforeach()
if(TARGET proxmesh_cli OR TARGET binding_reference)
  message(FATAL_ERROR "The parent was given programs that it did not ask for")
endif()
set_target_properties(program PROPERTIES EXPORT_COMPILE_COMMANDS ON)
