find_package(OpenMP REQUIRED COMPONENTS CXX)

add_library(proxmesh_support STATIC parallel.cc table.cc)
target_include_directories(proxmesh_support PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(proxmesh_support PRIVATE OpenMP::OpenMP_CXX)

# The core's peers and the ZeroMQ plugin's gathering spread their items alike.
file(GLOB sources CONFIGURE_DEPENDS spread/*.cc)
add_library(proxmesh_spread STATIC ${sources})
target_link_libraries(proxmesh_spread PUBLIC proxmesh_support)
