find_package(gflags REQUIRED)
find_package(glog REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

add_executable(proxmesh_cli
  columns.cc console.cc data.cc data_report.cc flags.cc generate.cc help.cc
  input.cc job.cc json.cc linear_model.cc main.cc mpi_team.cc network.cc
  options_page.cc output_file.cc outputs.cc predict.cc progress.cc results.cc
  sites.cc solution.cc solve.cc solve_flags.cc stop_signals.cc tables.cc team.cc
  threads.cc trace.cc)
file(RELATIVE_PATH bin_to_lib
  ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(proxmesh_cli PROPERTIES
  OUTPUT_NAME proxmesh RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
  INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
# The libraries do the work, so more optimization would only slow the build.
target_compile_options(proxmesh_cli PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(proxmesh_cli PRIVATE
  proxmesh::proxmesh proxmesh::linear proxmesh_support
  gflags glog::glog nlohmann_json::nlohmann_json)
if(TARGET proxmesh::zmq)
  target_sources(proxmesh_cli PRIVATE
    agent.cc agent_flags.cc keygen.cc links.cc own_site.cc)
  target_compile_definitions(proxmesh_cli PRIVATE PROXMESH_CLI_ZMQ)
  target_link_libraries(proxmesh_cli PRIVATE proxmesh::zmq)
else()
  target_sources(proxmesh_cli PRIVATE without_zmq.cc)
endif()
if(TARGET proxmesh::mpi)
  target_compile_definitions(proxmesh_cli PRIVATE PROXMESH_CLI_MPI)
  target_link_libraries(proxmesh_cli PRIVATE proxmesh::mpi)
endif()
