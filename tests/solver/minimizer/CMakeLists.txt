proxmesh_add_gtest(minimizer_test
  SOURCES cholesky_test.cc face_cholesky_test.cc minimizer_test.cc pass_sums_test.cc
  LIBRARIES proxmesh_solver)
