#include "plugins/files/graphs/graph_links.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "support/error.h"
#include "support/limits.h"

namespace proxmesh::internal {
namespace {

// A link that lives from its round until before `end`.
struct Contact {
  FileLink link;
  int32_t end;
};

Contact ContactOf(const FileLink& link) { return {link, link.round + 1}; }
Contact ContactOf(const Contact& contact) { return contact; }

template <typename Items>
RoundLinks SpreadOverRounds(const Items& items, int32_t num_rounds) {
  const auto for_each_link = [&](const auto& use) {
    for (const auto& item : items) {
      const auto [link, end] = ContactOf(item);
      if (link.from == link.to) continue;
      for (int32_t round = link.round; round < end; ++round) use(round, link);
    }
  };
  RoundLinks list;
  std::vector<int64_t>& starts = list.round_starts;
  starts.resize(num_rounds + 1);
  for_each_link([&](int32_t round, const FileLink&) { ++starts[round + 1]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  list.from.resize(starts.back());
  list.to.resize(starts.back());
  std::vector<int64_t> next = starts;
  for_each_link([&](int32_t round, const FileLink& link) {
    list.from[next[round]] = link.from;
    list.to[next[round]++] = link.to;
  });
  return list;
}

}  // namespace

RoundLinks GroupByRound(const std::deque<FileLink>& links, int32_t num_rounds) {
  return SpreadOverRounds(links, num_rounds);
}

RoundLinks ReplayEvents(std::deque<LinkEvent> events, int32_t num_rounds) {
  std::stable_sort(
      events.begin(), events.end(),
      [](const auto& a, const auto& b) { return a.link.round < b.link.round; });
  std::vector<Contact> contacts;
  std::map<std::tuple<int32_t, int32_t, int32_t>, size_t> live;
  for (const auto& [link, interface, up] : events) {
    const std::tuple key(link.from, link.to, interface);
    const auto found = live.find(key);
    if (up && found == live.end()) {
      live[key] = contacts.size();
      contacts.push_back({link, num_rounds});
    } else if (!up && found != live.end()) {
      Contact& contact = contacts[found->second];
      contact.end = std::max(link.round, contact.link.round + 1);
      live.erase(found);
    }
  }
  int64_t total = 0;
  for (const Contact& contact : contacts)
    total += contact.end - contact.link.round;
  if (total > kMaxLinks) {
    Fail(Status::kTooLarge, "the events give ", total, " links in ", num_rounds,
         " rounds, but the limit is ", kMaxLinks, "; round their times");
  }
  return SpreadOverRounds(contacts, num_rounds);
}

}  // namespace proxmesh::internal
