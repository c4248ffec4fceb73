// Items that have arrived in part, from whichever neighbors. It holds the bytes
// that have come, and nothing for those that were only announced.
#ifndef PROXMESH_SUPPORT_SPREAD_ASSEMBLY_H_
#define PROXMESH_SUPPORT_SPREAD_ASSEMBLY_H_

#include <cstdint>
#include <iterator>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "support/spread/dispatch.h"
#include "support/spread/message.h"

namespace proxmesh::internal::spread {

class Assembly {
 public:
  explicit Assembly(size_t most_items) : most_items_(most_items) {}

  struct Gain {
    bool news = false;
    std::shared_ptr<const Item> item;  // If that is complete now.
  };
  Gain Add(double now, const Piece& piece);
  // After Add, for a sender that can be asked. It becomes the item's source,
  // unless another has sent some within `patience`.
  void NoteSender(double now, uint64_t name, Party sender, double patience);

  // What to answer a neighbor that has sent pieces of that item.
  Ask AskOf(uint64_t name, Party neighbor, size_t most_gaps) const;
  // Of those that have grown since then.
  std::vector<Headway> Headways(double since) const;

  // Drops each item for which unwanted(label) holds.
  template <typename Predicate>
  void DropIf(const Predicate& unwanted) {
    for (auto at = partials_.begin(); at != partials_.end();) {
      at = unwanted(at->second.label) ? partials_.erase(at) : std::next(at);
    }
  }

 private:
  struct Partial {
    std::string label;
    Headway headway;
    Ranges held;
    std::map<int64_t, std::string> chunks;  // By their offsets.
    double grown_at = 0;
    Party source;  // The one neighbor that is asked for the rest.
    double served_at = 0;
  };

  Partial& PartialOf(double now, const Piece& piece);

  size_t most_items_;
  std::map<uint64_t, Partial> partials_;  // By name.
};

}  // namespace proxmesh::internal::spread

#endif  // PROXMESH_SUPPORT_SPREAD_ASSEMBLY_H_
