# Flags and layout common to every target of the project.

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
else()
  # A parent's flags must neither hide the ABI nor optimize NaN checks away.
  add_compile_options(
    "$<$<COMPILE_LANGUAGE:CXX>:-fvisibility=default;-fno-fast-math>")
endif()

# Without contraction, sums have the same bits on CPUs with and without FMA.
add_compile_options(
  "$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wpedantic;-ffp-contract=off>"
  "$<$<COMPILE_LANGUAGE:C,CXX>:-fno-semantic-interposition>")
if(CMAKE_Fortran_COMPILER_ID STREQUAL "GNU")
  # Callbacks may run on several threads, and need not use every argument.
  add_compile_options(
    "$<$<COMPILE_LANGUAGE:Fortran>:-std=f2018;-frecursive;-ffp-contract=off>"
    "$<$<COMPILE_LANGUAGE:Fortran>:-Wall;-Wtrampolines;-Wno-unused-dummy-argument>")
endif()
if(MINGW)
  # An ordinary object file has too few sections for Eigen's templates.
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wa,-mbig-obj>)
endif()
if(PROXMESH_WERROR)
  add_compile_options(-Werror)
endif()
if(PROXMESH_SANITIZE)
  add_compile_options(-fsanitize=${PROXMESH_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${PROXMESH_SANITIZE})
endif()

# Makes a library one of ours: proxmesh::<name>, with the headers in ./include.
# A shared one exports the C ABI alone, and has the objects of a static one.
function(proxmesh_public_library target name)
  set(exports ${PROJECT_SOURCE_DIR}/cmake/exports.map)
  add_library(proxmesh::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${name} VERSION ${PROJECT_VERSION} SOVERSION 1
    LINK_DEPENDS ${exports} INSTALL_RPATH "$ORIGIN" DEFINE_SYMBOL "")
  set_property(GLOBAL APPEND PROPERTY proxmesh_public_libraries ${target})
  target_link_options(${target} PRIVATE "LINKER:--version-script=${exports}")
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endfunction()
