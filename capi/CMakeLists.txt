file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_library(proxmesh ${sources})
proxmesh_public_library(proxmesh proxmesh)
target_link_libraries(proxmesh PRIVATE proxmesh_solver)
