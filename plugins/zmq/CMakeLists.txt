find_package(ZeroMQ REQUIRED)
find_package(Threads REQUIRED)

add_library(proxmesh_zmq
  address.cc api.cc gathering.cc host.cc keys.cc mesh.cc socket.cc)
proxmesh_public_library(proxmesh_zmq zmq)
target_link_libraries(proxmesh_zmq
  PUBLIC proxmesh PRIVATE proxmesh_support ZeroMQ::ZeroMQ Threads::Threads)
