find_package(hwy REQUIRED)
find_package(Threads REQUIRED)

proxmesh_add_gtest(linear_losses_test
  SOURCES attach_test.cc handle_test.cc kernels_test.cc lipschitz_test.cc
          memory_test.cc samples.cc
  LIBRARIES proxmesh_cpp proxmesh_linear hwy::hwy Threads::Threads
  LABELS linear)
set_target_properties(linear_losses_test PROPERTIES UNITY_BUILD ON)
if(PROXMESH_SANITIZE)
  target_compile_definitions(linear_losses_test PRIVATE PROXMESH_SANITIZED)
endif()

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
proxmesh_add_gtest(linear_checkpoint_test SOURCES checkpoint_test.cc
  LIBRARIES proxmesh_cpp proxmesh_linear Eigen3::Eigen GTest::gmock
  LABELS linear)
