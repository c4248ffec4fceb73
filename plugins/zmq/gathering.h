// Spreads one text from each agent of a job to all the others. Neighbors tell
// each other which texts they hold, and send those that the other lacks.
#ifndef PROXMESH_PLUGINS_ZMQ_GATHERING_H_
#define PROXMESH_PLUGINS_ZMQ_GATHERING_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "plugins/zmq/mesh.h"

namespace proxmesh::internal {

class Gathering {
 public:
  Gathering(Mesh& mesh, std::string job, int32_t agent, int32_t num_agents);

  bool IsFor(std::string_view job, int32_t agent, int32_t num_agents) const;
  void Offer(std::string_view text);

  void Hear(const Arrival& arrival);
  void Send(double now);

  // True once it has every text, and its neighbors need it no longer. Throws,
  // no sooner, if agents differ in their count or share a number.
  bool Finished(double now);
  // Null if it has not come.
  const std::string* TextOf(int32_t agent) const;

 private:
  // A count and the author. An agent that restarts outbids its earlier text.
  using Edition = std::pair<uint64_t, Node>;

  struct Note {
    Edition edition;  // Zero while there is none.
    uint64_t num_agents = 0;
    std::string text;
  };

  struct Neighbor {
    std::vector<Edition> held;
    std::vector<Edition> sent;
    double sent_at = 0;
    bool told = false;  // Of what we hold now.
  };

  void Read(Node from, std::string_view bytes);
  void Outbid(const Edition& rival);
  void NoteChange();
  void SendTo(Node node, Neighbor& neighbor, double now);
  bool Lacks(const Neighbor& neighbor, size_t agent) const;
  std::string Conflict() const;

  Mesh& mesh_;
  const std::string job_;
  const int32_t agent_;
  std::vector<Note> notes_;
  std::map<Node, Neighbor> neighbors_;
  int32_t outbids_ = 0;
  double next_reminder_ = 0;
  std::optional<double> complete_at_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_ZMQ_GATHERING_H_
