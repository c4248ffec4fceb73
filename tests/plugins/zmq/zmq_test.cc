// The plugin through its C++ wrapper, on loopback. tests/cli has processes.
#include "proxmesh/zmq.hpp"

#include <dlfcn.h>
#include <netdb.h>
#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <future>
#include <thread>

#include "tests/bindings/cpp/expect_error.h"
#include "tests/solver/fixtures.h"

namespace {

std::atomic<bool> resolver_is_stuck = false;
std::atomic<int> moving_lookups = 0;

}  // namespace

// Stands in for the resolver, in the plugin and in libzmq. It asks no server.
extern "C" int getaddrinfo(const char* name, const char* service,
                           const addrinfo* hints, addrinfo** found) {
  const std::string_view asked = name;
  while (asked.rfind("stuck", 0) == 0 && resolver_is_stuck) {
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  if (asked == "six.test") name = "::1";
  if (asked == "moving.test") {
    name = ++moving_lookups == 1 ? "127.0.0.2" : "127.0.0.1";
  }
  addrinfo numeric = *hints;
  numeric.ai_flags |= AI_NUMERICHOST;
  const auto real =
      reinterpret_cast<decltype(&getaddrinfo)>(dlsym(RTLD_NEXT, "getaddrinfo"));
  return real(name, service, &numeric, found);
}

namespace proxmesh::test {
namespace {

using ::testing::ElementsAre;

constexpr int kAgents = 3;
constexpr int kSize = 4;
constexpr double kL1 = 0.3;
constexpr double kSlice = 0.005;
constexpr double kPatience = 60;
constexpr std::chrono::milliseconds kMoment(1);

// Three on a path, of whom the middle one listens and the others dial.
class Zmq : public testing::Test {
 protected:
  Zmq() {
    ZmqLinks::WriteKeys(keys_);
    links_[1].emplace(
        ZmqLinks({{"listen", "tcp://127.0.0.1:0"}, {"keys", keys_}}));
    Dial(0);
    Dial(2);
  }
  ~Zmq() override { std::remove(keys_.c_str()); }

  void Dial(int agent, const std::string& others = "") {
    links_[agent].emplace(
        ZmqLinks({{"neighbors", others + links_[1]->GetString("address")},
                  {"keys", keys_}}));
  }

  void Solve() {
    for (const int agent : {0, 1, 2}) MakePeer(agent);
    std::future<Status> runs[] = {Start(0), Start(1), Start(2)};
    ExpectOptimum({&runs[0], &runs[1], &runs[2]});
  }

  // Waits until a process that dials the listener by this name is linked.
  void ExpectLink(const ZmqLinks& listener, const std::string& name) {
    const std::string address = listener.GetString("address");
    const ZmqLinks caller(
        {{"neighbors", "tcp://" + name + address.substr(address.rfind(':'))},
         {"keys", keys_}});
    const double end = Peer::Now() + kPatience;
    while (caller.GetInt("linked_processes") == 0) {
      ASSERT_LT(Peer::Now(), end) << caller.GetString("unreached");
      std::this_thread::sleep_for(5 * kMoment);
    }
  }

  template <typename Loss = Bowls>
  Peer& MakePeer(int agent, Loss loss = {}) {
    Problem problem(kSize, kAgents);
    problem.SetLoss(loss, agent);
    problem.SetL1(kL1);
    Peer& peer = peers_[agent].emplace(problem, agent);
    peer.SetOption("timeout_seconds", kPatience);
    return peer;
  }

  std::future<Status> Start(int agent) {
    return std::async(std::launch::async, [this, agent] {
      return links_[agent]->Run(*peers_[agent]);
    });
  }

  void ExpectOptimum(std::initializer_list<std::future<Status>*> runs) {
    for (std::future<Status>* run : runs) EXPECT_EQ(run->get(), Status::kOk);
    const Doubles x = peers_[0]->Solution();
    EXPECT_THAT(
        x, Pointwise(DoubleNear(1e-5), Bowls::Minimizer(kSize, kAgents, kL1)));
    EXPECT_EQ(x, peers_[1]->Solution());
    EXPECT_EQ(x, peers_[2]->Solution());
  }

  // Each gives its text in turn, until all have all.
  void ExpectGathered(const std::vector<std::optional<std::string>>& texts) {
    const double end = Peer::Now() + kPatience;
    for (bool done = false; !done;) {
      ASSERT_LT(Peer::Now(), end);
      done = true;
      for (int agent = 0; agent < kAgents; ++agent) {
        done &= links_[agent]->Gather("job", agent, kAgents, *texts[agent],
                                      kSlice) == texts;
      }
    }
  }

  const std::string keys_ =
      testing::TempDir() + "proxmesh_keys_" + std::to_string(getpid());
  std::optional<Peer> peers_[kAgents];
  std::optional<ZmqLinks> links_[kAgents];
};

TEST_F(Zmq, PeersAgreeAndCallBackOnlyOnTheCallersThread) {
  std::atomic<int> lines = 0;
  for (const int agent : {0, 1}) MakePeer(agent);
  const auto here = [caller = std::this_thread::get_id()] {
    EXPECT_EQ(std::this_thread::get_id(), caller);
  };
  Peer& peer = MakePeer(2, [&](int i, Input x, Output gradient) {
    here();
    std::this_thread::sleep_for(30 * kMoment);
    return Bowls()(i, x, gradient);
  });
  peer.SetLogCallback([&](LogLevel, const char*) {
    here();
    ++lines;
  });
  auto first = Start(0);
  auto second = Start(1);
  EXPECT_EQ(links_[2]->Run(peer), Status::kOk);
  ExpectOptimum({&first, &second});
  EXPECT_GT(lines, 2);
  EXPECT_EQ(links_[1]->GetInt("linked_processes"), 2);
  EXPECT_EQ(links_[1]->GetInt("failed_handshakes"), 0);
  EXPECT_EQ(links_[0]->GetString("unreached"), "");
}

TEST_F(Zmq, SharesAndHeartbeatsPassAnAgentThatIsInItsLoss) {
  std::atomic<bool> entered = false;
  std::atomic<bool> released = false;
  MakePeer(0);
  MakePeer(2, [&](int i, Input x, Output gradient) {
    while (!entered) std::this_thread::sleep_for(kMoment);
    return Bowls()(i, x, gradient);
  });
  MakePeer(1, [&](int i, Input x, Output gradient) {
    for (entered = true; !released;) {
      EXPECT_EQ(peers_[1]->GetInt("pass"), 1);
      std::this_thread::sleep_for(kMoment);
    }
    return Bowls()(i, x, gradient);
  }).SetOption("heartbeat_seconds", 0.02);
  auto middle = Start(1);
  const auto run_until = [&](const auto& condition) {
    const double end = Peer::Now() + kPatience;
    while (!condition() && Peer::Now() < end)
      links_[0]->Run(*peers_[0], kSlice);
    EXPECT_TRUE(condition());
  };
  auto last = Start(2);
  const Peer& coordinator = *peers_[0];
  run_until(
      [&] { return entered && coordinator.GetString("waiting_for") == "1"; });
  const int64_t heard = coordinator.GetInt("messages_received");
  run_until(
      [&] { return coordinator.GetInt("messages_received") > heard + 9; });
  EXPECT_EQ(coordinator.GetInt("pass"), 1);
  released = true;
  auto first = Start(0);
  ExpectOptimum({&first, &middle, &last});
}

TEST_F(Zmq, AnExceptionIsThrownOnceTheOthersKnow) {
  for (const int agent : {0, 1}) MakePeer(agent);
  MakePeer(2, [](int, Input, Output) -> double {
    throw std::range_error("no sensor");
  });
  std::future<Status> runs[] = {Start(0), Start(1), Start(2)};
  EXPECT_THROW(runs[2].get(), std::range_error);
  EXPECT_ERROR(runs[0].get(), Status::kCallback, "no sensor");
}

TEST_F(Zmq, GathersLongTextsAndThoseOfARestart) {
  EXPECT_THAT(links_[0]->Gather("job", 0, kAgents, "alone", kSlice),
              ElementsAre("alone", std::nullopt, std::nullopt));
  std::string many_pieces;
  for (int k = 0; k < 150'000; ++k) many_pieces += std::to_string(k);
  ExpectGathered({"first", "", many_pieces});
  EXPECT_GT(links_[0]->GetInt("gather_progress"), 0);
  EXPECT_EQ(links_[0]->GetString("gather_delays"), "");

  // Nobody else calls, and yet the new start gets all.
  Dial(0);
  EXPECT_THAT(links_[0]->Gather("job", 0, kAgents, "again", kPatience),
              ElementsAre("again", "", many_pieces));
  ExpectGathered({"again", "", many_pieces});
}

TEST_F(Zmq, AStuckResolverHoldsUpNoOtherLinkNorTheClosing) {
  resolver_is_stuck = true;
  Dial(0,
       "tcp://stuck1.test:7000,tcp://stuck2.test:7000,tcp://none.test:7000,");
  Solve();
  EXPECT_THAT(links_[0]->GetString("unreached"),
              HasSubstr("stuck2.test:7000 has a name that is still being"));
  const double end = Peer::Now() + kPatience;
  while (links_[0]->GetString("unreached").find("no address is found") ==
         std::string::npos) {
    ASSERT_LT(Peer::Now(), end);
    std::this_thread::sleep_for(kMoment);
  }
  links_[0].reset();
  resolver_is_stuck = false;
}

TEST_F(Zmq, ANameIsLookedUpAgain) {
  ExpectLink(*links_[1], "moving.test");
  EXPECT_GT(moving_lookups, 1);
}

TEST_F(Zmq, ANameMayHaveOnlyAnIpv6Address) {
  try {
    const ZmqLinks probe({{"listen", "tcp://[::1]:0"}});
  } catch (const Error& error) {
    GTEST_SKIP() << error.what();
  }
  ExpectLink(ZmqLinks({{"listen", "tcp://six.test:0"}, {"keys", keys_}}),
             "six.test");
}

TEST_F(Zmq, AListMayHaveAThousandNeighbors) {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  if (files.rlim_max < 6000) GTEST_SKIP() << "too few files may be open";
  files.rlim_cur = 1024;  // As on many systems.
  setrlimit(RLIMIT_NOFILE, &files);
  std::string absent;
  for (int k = 1; k < 1000; ++k) {
    absent += "ipc://" + keys_ + "_absent_" + std::to_string(k) + ",";
  }
  Dial(0, absent);
  Solve();
  const std::string lines = links_[0]->GetString("unreached");
  EXPECT_EQ(std::count(lines.begin(), lines.end(), '\n') + 1, 999);
}

TEST_F(Zmq, MistakesAreNamed) {
  const std::string taken = links_[1]->GetString("address");
  EXPECT_ERROR(ZmqLinks({{"listen", taken}}), Status::kTransport, "in use");
  EXPECT_REFUSED(ZmqLinks({{"neighbours", taken}}), "neighbors");
  EXPECT_REFUSED(ZmqLinks({{"listen", "inproc://a"}}), "tcp://HOST:PORT");
  EXPECT_ERROR(ZmqLinks::WriteKeys(keys_), Status::kIo, "never replaced");
  EXPECT_EQ(proxmesh_zmq_set_option(links_[0]->handle(), "keys", ""),
            PROXMESH_ERROR_STATE);

  Peer& peer = MakePeer(0);
  peer.SetLogCallback([&](LogLevel, const char*) { links_[0]->Run(peer); });
  EXPECT_ERROR(links_[0]->Run(peer, kSlice), Status::kState, "running a peer");
}

}  // namespace
}  // namespace proxmesh::test
