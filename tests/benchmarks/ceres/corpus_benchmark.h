#ifndef PROXMESH_TESTS_BENCHMARKS_CERES_CORPUS_BENCHMARK_H_
#define PROXMESH_TESTS_BENCHMARKS_CERES_CORPUS_BENCHMARK_H_

#include <string>
#include <vector>

// Solves the corpus's least-squares problems, and prints JSON for each run.
//
//   DATA_FOLDER SEED PATTERN
//
// PATTERN picks families by name, as a shell would files.
void SolveCorpus(const std::vector<std::string>& arguments);

#endif  // PROXMESH_TESTS_BENCHMARKS_CERES_CORPUS_BENCHMARK_H_
