proxmesh_add_gtest(sites_test SOURCES sites_test.cc
  LIBRARIES proxmesh::linear LABELS linear)
