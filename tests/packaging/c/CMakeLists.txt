# An outside project that knows no language but C.
cmake_minimum_required(VERSION 3.16)
project(outside C)

find_package(proxmesh REQUIRED COMPONENTS ${COMPONENT})
add_executable(program ${SOURCE})
target_link_libraries(program PRIVATE proxmesh::${COMPONENT} m)
