# One program, because Ceres's headers are slow to compile.
add_executable(ceres_benchmark ceres_benchmark.cc corpus_benchmark.cc main.cc
               slam_benchmark.cc)
target_include_directories(ceres_benchmark PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(ceres_benchmark PRIVATE slam_examples benchmark::benchmark)
