find_package(ZeroMQ REQUIRED)
find_package(Threads REQUIRED)

add_library(proxmesh_zmq
  address.cc api.cc dialer.cc gathering.cc host.cc keys.cc lookup.cc mesh.cc
  socket.cc)
proxmesh_public_library(proxmesh_zmq zmq)
target_link_libraries(proxmesh_zmq
  PUBLIC proxmesh PRIVATE proxmesh_spread ZeroMQ::ZeroMQ Threads::Threads)
# A lookup may outlast its links, so its code must stay loaded.
target_link_options(proxmesh_zmq PRIVATE "LINKER:-z,nodelete")
