add_executable(zmq_example main.c)
target_link_libraries(zmq_example PRIVATE proxmesh::zmq)
