// One peer of a team, over ZeroMQ. Start them in any order:
//
//   cpp_peer 0 2 ipc://a ipc://b & cpp_peer 1 2 ipc://b ipc://a
#include <cstdio>
#include <exception>
#include <stdexcept>
#include <string>
#include <vector>

#include "proxmesh/zmq.hpp"

int main(int argc, char** argv) try {
  if (argc != 5) throw std::invalid_argument("AGENT AGENTS LISTEN NEIGHBORS");
  const int agent = std::stoi(argv[1]);
  const double reading[] = {agent + 1.0, 0.1 * agent};  // Only it knows this.
  const auto distance = [&](int, auto x, auto gradient) {
    double value = 0;
    for (int j = 0; j < x.size(); ++j) {
      value += (x[j] - reading[j]) * (x[j] - reading[j]) / 2;
      if (!gradient.empty()) gradient[j] = x[j] - reading[j];
    }
    return value;
  };
  proxmesh::Problem problem(2, std::stoi(argv[2]));
  problem.SetLoss(distance, agent);
  problem.SetL1(0.5);

  proxmesh::Peer peer(problem, agent);
  proxmesh::ZmqLinks links({{"listen", argv[3]}, {"neighbors", argv[4]}});
  const proxmesh::Status status = links.Run(peer);
  const std::vector<double> x = peer.Solution();
  std::printf("x =%7.3f%7.3f\n", x[0], x[1]);
  return proxmesh::IsSolved(status) ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
