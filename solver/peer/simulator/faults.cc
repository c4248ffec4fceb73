#include "solver/peer/simulator/faults.h"

#include <sstream>

#include "support/error.h"

namespace proxmesh::internal {
namespace {

class OutageParser {
 public:
  OutageParser(const std::string& item, int32_t num_agents)
      : item_(item), words_(item), num_agents_(num_agents) {
    Next();
  }

  bool empty() const { return word_.empty(); }

  Outage Parse() {
    Outage outage;
    if (Take("partition")) {
      outage.kind = Outage::Kind::kPartition;
    } else if (Take("cut")) {
      outage.kind = Outage::Kind::kCut;
    } else if (Take("pause")) {
      outage.kind = Outage::Kind::kPause;
    } else if (Take("slow")) {
      outage.kind = Outage::Kind::kSlow;
    } else {
      Expect(Take("crash"), "crash, pause, partition, cut or slow");
    }
    outage.agents = Agents();
    if (outage.kind == Outage::Kind::kCut) outage.targets = Agents();
    if (outage.kind == Outage::Kind::kSlow) outage.rate = Number("rate", 1);
    if (Take("from")) outage.begin = Number("tick", 0);
    if (Take("to")) outage.end = Number("tick", outage.begin + 1);
    Expect(empty(), "'from TICK', 'to TICK' or ';'");
    Expect(outage.kind != Outage::Kind::kPause || outage.end != kForever,
           "'to TICK', since a pause must end");
    return outage;
  }

 private:
  void Next() {
    word_.clear();
    words_ >> word_;
  }
  bool Take(const char* word) {
    if (word_ != word) return false;
    Next();
    return true;
  }
  void Expect(bool condition, const std::string& what) const {
    Require(condition, "option faults has '", word_, "' in '", item_,
            "', where it needs ", what);
  }

  AgentSet Agents() {
    AgentSet agents(num_agents_);
    std::istringstream ranges(word_ + ",");
    for (std::string range; std::getline(ranges, range, ',');) {
      const size_t dash = range.find('-');
      int32_t first = 0;
      int32_t last = 0;
      Expect(ParseNumber(range.substr(0, dash), first) &&
                 ParseNumber(range.substr(dash + 1), last) && first <= last &&
                 last < num_agents_,
             Concat("agents below ", num_agents_, ", such as 0,2-4"));
      while (first <= last) agents.Add(first++);
    }
    Next();
    return agents;
  }

  int64_t Number(const char* what, int64_t least) {
    int64_t number = 0;
    Expect(ParseNumber(word_, number) && number >= least && number < kForever,
           Concat("a ", what, " of at least ", least));
    Next();
    return number;
  }

  const std::string& item_;
  std::istringstream words_;
  int32_t num_agents_;
  std::string word_;
};

}  // namespace

bool Outage::Severs(int32_t from, int32_t to) const {
  if (kind == Kind::kPartition) return agents.Has(from) != agents.Has(to);
  return kind == Kind::kCut && agents.Has(from) && targets.Has(to);
}

std::vector<Outage> ParseOutages(const std::string& script,
                                 int32_t num_agents) {
  std::vector<Outage> outages;
  std::istringstream items(script);
  for (std::string item; std::getline(items, item, ';');) {
    OutageParser parser(item, num_agents);
    if (!parser.empty()) outages.push_back(parser.Parse());
  }
  return outages;
}

}  // namespace proxmesh::internal
