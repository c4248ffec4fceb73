#include "tests/benchmarks/ceres/corpus_benchmark.h"

#include <fnmatch.h>

#include <cstdio>
#include <stdexcept>

#include "glog/logging.h"
#include "nist_data.h"
#include "nist_score.h"
#include "slam/team.h"
#include "tests/corpus/least_squares.h"

namespace {

std::string data_folder;

void Print(const std::string& family, int run, const corpus::Outcome& outcome) {
  std::printf(
      "{\"family\": \"%s\", \"run\": %d, \"wrong\": %d, \"passes\": %lld, "
      "\"their_passes\": %lld, \"seconds\": %g, \"remark\": \"%s\"}\n",
      family.c_str(), run, outcome.wrong,
      static_cast<long long>(outcome.passes),
      static_cast<long long>(outcome.their_passes), outcome.seconds,
      outcome.remark.c_str());
}

// Returns the certified values.
corpus::Numbers AddNist(corpus::Fit& fit) {
  const nist::Model& model = nist::kModels[fit.run / 2 % 27];
  const nist::DataSet data =
      nist::Read(data_folder + "/nist/" + model.name + ".dat", model);
  fit.x = data.starts[fit.run % 2];
  for (const nist::Observation& row : data.observations) {
    fit.Add([&model, row](const nist::Dual* b) {
      return model.predict(b, row.x) - row.y;
    });
  }
  return data.certified;
}

void Nist(corpus::Fit& fit) {
  fit.is_right = [&fit, certified = AddNist(fit)](const auto& summary) {
    return summary.termination_type == ceres::CONVERGENCE &&
           nist::CorrectDigits(fit.x, certified) >= 4;
  };
}

void NearNist(corpus::Fit& fit) {
  AddNist(fit);
  for (double& entry : fit.x) entry *= std::exp(0.1 * fit.Normal());
}

// With 1, 2 and 5 agents: as it is, with its edges reversed, and 1,000 m away.
// Then with private poses. Too many passes are wrong too.
void SolvePoseGraph(const std::string& family, const slam::PoseGraph& given) {
  slam::PoseGraph graph = given;
  ceres::Problem their_problem = graph.MakeProblem();
  const ceres::Solver::Summary theirs = corpus::ByCeres(their_problem);
  for (int run = 0; run < 10; ++run) {
    graph = given;
    if (run / 3 == 1) std::reverse(graph.edges.begin(), graph.edges.end());
    for (slam::Pose& pose : graph.poses) {
      for (int j = 0; run / 3 == 2 && j < 2; ++j) pose.position[j] += 1000;
    }
    proxmesh::CeresOptions options;
    options.num_agents = std::array{1, 2, 5}[run % 3];
    corpus::Outcome outcome = corpus::Judge(theirs, 1e-6, [&](auto& summary) {
      if (run < 9) {
        const ceres::Problem problem = graph.MakeProblem();
        proxmesh::Solve(options, &problem, &summary);
      } else {
        const proxmesh::CeresModel model = slam::Team(graph, 5).MakeModel(0, 5);
        proxmesh::Solve(options, &model, &summary);
      }
    });
    outcome.wrong |= 2 * outcome.passes > 3 * outcome.their_passes + 10;
    Print(family, run, outcome);
  }
}

// With 1, 2 and 5 agents, and then with private points.
void SolveBundle(const std::string& family, const slam::Bundle& given) {
  slam::Bundle bundle = given;
  ceres::Problem their_problem = bundle.MakeProblem();
  const ceres::Solver::Summary theirs = corpus::ByCeres(their_problem);
  for (int run = 0; run < 4; ++run) {
    bundle = given;
    proxmesh::CeresOptions options;
    options.num_agents = std::array{1, 2, 5, 5}[run];
    if (run == 3) options.parameter_blocks = slam::PrivatePoints(bundle, 5);
    Print(family, run, corpus::Judge(theirs, 1e-6, [&](auto& summary) {
            const ceres::Problem problem = bundle.MakeProblem();
            proxmesh::Solve(options, &problem, &summary);
          }));
  }
}

}  // namespace

void SolveCorpus(const std::vector<std::string>& arguments) {
  if (arguments.size() != 3) {
    throw std::runtime_error("corpus_benchmark.h tells the arguments");
  }
  // Ceres warns at length of each trial step that overflows.
  FLAGS_minloglevel = google::GLOG_FATAL;
  data_folder = arguments[0];
  const int seed = std::stoi(arguments[1]);
  const auto wanted = [&](const std::string& name) {
    return fnmatch(arguments[2].c_str(), name.c_str(), FNM_EXTMATCH) == 0;
  };
  std::vector<corpus::Family> families = {{"nist", 54, Nist},
                                          {"near_nist", 108, NearNist}};
  families.insert(families.end(), std::begin(corpus::kFamilies),
                  std::end(corpus::kFamilies));
  for (const corpus::Family& family : families) {
    for (int run = 0; wanted(family.name) && run < family.runs; ++run)
      Print(family.name, run, corpus::Judge(family.build, seed, run));
  }
  if (wanted("laps")) SolvePoseGraph("laps", slam::DriveLaps(5, 120 + seed));
  if (wanted("cloud")) SolveBundle("cloud", slam::PhotographCloud(8, 300));
  const std::string folder = data_folder + "/slam/";
  for (const std::string name :
       {"CSAIL", "M3500", "manhattan", "sphere2500", "parking-garage"}) {
    if (wanted(name))
      SolvePoseGraph(name, slam::ReadG2o(folder + name + ".g2o"));
  }
  if (wanted("trafalgar")) {
    SolveBundle("trafalgar",
                slam::ReadBal(folder + "problem-21-11315-pre.txt"));
  }
}
