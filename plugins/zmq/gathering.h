// Spreads one text from each agent of a job to all the others. The texts are
// items, and a status says which of them an agent holds.
#ifndef PROXMESH_PLUGINS_ZMQ_GATHERING_H_
#define PROXMESH_PLUGINS_ZMQ_GATHERING_H_

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "plugins/zmq/mesh.h"
#include "plugins/zmq/routes.h"
#include "support/spread/spreader.h"

namespace proxmesh::internal {

class Gathering final : private spread::Cargo {
 public:
  Gathering(Mesh& mesh, std::string job, int32_t agent, int32_t num_agents);
  Gathering(const Gathering&) = delete;
  Gathering& operator=(const Gathering&) = delete;

  bool IsFor(std::string_view job, int32_t agent, int32_t num_agents) const;
  void Offer(std::string_view text);

  void Hear(double now, const Arrival& arrival);
  void Send(double now);

  // True once it has every text, and what its neighbors lack is on its way.
  // Throws, once they have that, if agents differ in their count, or if one is
  // missing and two share a number.
  bool Finished(double now);
  // Those that its neighbors are not known to have.
  spread::Items Lacking();
  // Nothing if it has not come.
  std::optional<std::string_view> TextOf(int32_t agent) const;
  // It rises while a long text is on its way to any agent.
  int64_t pulse() const { return pulse_; }
  const spread::Spreader& spreader() const { return spreader_; }

 private:
  using Item = std::shared_ptr<const spread::Item>;
  // A count and the author's start, or zeros for none. An agent that restarts
  // outbids its earlier text.
  using Edition = std::pair<int64_t, uint32_t>;

  struct Note {
    int32_t agent = 0;
    Edition edition;
    int32_t num_agents = 0;  // By that agent's count.
    Item item;               // Those are its label, and it has the text.
  };
  struct Neighbor {
    int32_t num_agents = 0;
    std::vector<Edition> held;
  };

  std::string WriteStatus(int64_t room, int64_t turn) override;
  bool ReadStatus(spread::Party from, std::string_view status) override;
  void Forget(spread::Party neighbor) override { neighbors_.erase(neighbor); }
  void List(const spread::Audience& audience, spread::Items& items) override;
  bool Wants(std::string_view label, bool from_stranger) override;
  void NotePiece(spread::Party from, std::string_view label) override;
  bool Take(spread::Party from, const Item& item) override;

  static std::optional<Note> ReadLabel(std::string_view label);
  void Publish(int64_t count, std::string_view text);
  bool Lacks(const Neighbor& neighbor, size_t agent) const;
  bool IsComplete() const;
  std::string Conflict() const;
  int32_t size() const { return static_cast<int32_t>(notes_.size()); }

  const std::string job_;
  const spread::Party self_;
  Routes routes_;
  spread::Spreader spreader_;
  std::vector<Note> notes_;
  std::map<spread::Party, Neighbor> neighbors_;
  double now_ = 0;
  int64_t pulse_ = 0;
  double next_pulse_ = 0;
  std::optional<double> settled_at_;
  std::string bytes_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_ZMQ_GATHERING_H_
