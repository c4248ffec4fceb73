# Installs each part that was built, with its CMake and pkg-config files. No
# installed file names the prefix, so the tree can be moved.

include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/proxmesh)
set(generated_dir ${PROJECT_BINARY_DIR}/package)
file(RELATIVE_PATH lib_to_include
  ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})

# proxmesh_install(<target> [PKG_CONFIG <description>] [REQUIRES <modules>]
#                  [CFLAGS <flags>])
function(proxmesh_install target)
  if(NOT TARGET ${target})
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "PKG_CONFIG;REQUIRES;CFLAGS" "")
  get_target_property(component ${target} EXPORT_NAME)
  get_target_property(source_dir ${target} SOURCE_DIR)
  install(TARGETS ${target} EXPORT ${target})
  install(EXPORT ${target} NAMESPACE proxmesh:: DESTINATION ${config_dir}
          FILE targets.${component}.cmake)
  if(IS_DIRECTORY ${source_dir}/include)
    install(DIRECTORY ${source_dir}/include/ TYPE INCLUDE)
  endif()
  if(arg_PKG_CONFIG)
    string(REPLACE _ - module ${target})
    get_property(link_flags TARGET ${target} PROPERTY PROXMESH_LINK_FLAGS)
    configure_file(cmake/proxmesh.pc.in ${generated_dir}/${module}.pc @ONLY)
    install(FILES ${generated_dir}/${module}.pc
            DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
  endif()
endfunction()

proxmesh_install(proxmesh PKG_CONFIG "${PROJECT_DESCRIPTION}")
proxmesh_install(proxmesh_cpp)
proxmesh_install(proxmesh_ceres)
proxmesh_install(proxmesh_linear REQUIRES proxmesh
  PKG_CONFIG "Losses of linear models and file readers for proxmesh")
proxmesh_install(proxmesh_mpi REQUIRES proxmesh
  PKG_CONFIG "MPI transport for proxmesh; compile with mpicc")
proxmesh_install(proxmesh_zmq REQUIRES proxmesh
  PKG_CONFIG "ZeroMQ links for the peers of proxmesh")
proxmesh_install(proxmesh_fortran REQUIRES proxmesh
  CFLAGS "-I\${includedir}/proxmesh/fortran"
  PKG_CONFIG "The Fortran module proxmesh")
foreach(plugin linear mpi zmq)
  proxmesh_install(proxmesh_fortran_${plugin}
    REQUIRES "proxmesh-fortran proxmesh-${plugin}"
    PKG_CONFIG "The Fortran module proxmesh_${plugin}")
endforeach()

if(TARGET proxmesh_fortran)
  get_target_property(modules proxmesh_fortran Fortran_MODULE_DIRECTORY)
  install(DIRECTORY ${modules}/
          DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/proxmesh/fortran)
endif()
if(TARGET proxmesh_cli)
  install(TARGETS proxmesh_cli)
endif()
if(TARGET proxmesh_cli_mpi)
  install(TARGETS proxmesh_cli_mpi)
endif()
install(DIRECTORY docs TYPE DOC OPTIONAL)
install(FILES README.md TYPE DOC OPTIONAL)
# The sources that the manual links to go with it.
file(GLOB pages CONFIGURE_DEPENDS docs/*.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})
foreach(page IN LISTS pages)
  file(READ ${page} text)
  string(REGEX MATCHALL "\\(\\.\\./[^)#]+" links "${text}")
  list(TRANSFORM links REPLACE "^\\(\\.\\./" "")
  foreach(source IN LISTS links)
    get_filename_component(folder ${source} DIRECTORY)
    install(FILES ${source} DESTINATION ${CMAKE_INSTALL_DOCDIR}/${folder})
  endforeach()
endforeach()

write_basic_package_version_file(${generated_dir}/proxmesh-config-version.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES cmake/proxmesh-config.cmake
        ${generated_dir}/proxmesh-config-version.cmake DESTINATION ${config_dir})
