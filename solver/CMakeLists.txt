find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(OpenMP REQUIRED COMPONENTS CXX)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(proxmesh_solver STATIC ${sources})
# Eigen gets a namespace of ours, or a static link would mix its functions with
# those of a program that has other vector instructions and alignment.
target_compile_definitions(proxmesh_solver
  PUBLIC Eigen=proxmesh_eigen EIGEN_DONT_PARALLELIZE
         PROXMESH_VERSION="${PROJECT_VERSION}"
  PRIVATE _FILE_OFFSET_BITS=64)
target_link_libraries(proxmesh_solver
  PUBLIC proxmesh_spread Eigen3::Eigen PRIVATE OpenMP::OpenMP_CXX)
