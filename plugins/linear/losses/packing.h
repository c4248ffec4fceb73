// Cuts the agents' rows into shards and packs them.
#ifndef PROXMESH_PLUGINS_LINEAR_LOSSES_PACKING_H_
#define PROXMESH_PLUGINS_LINEAR_LOSSES_PACKING_H_

#include <cstdint>
#include <vector>

#include "plugins/files/rows/rows.h"
#include "plugins/linear/losses/shard.h"

namespace proxmesh::internal {

struct PackingJob {
  // Each agent's number of rows. They follow each other through the blocks.
  std::vector<int64_t> agent_rows;
  int64_t features;
  bool classifies;
  int threads;
};

using AgentShards = std::vector<std::vector<Shard>>;

// An agent's shards depend on its own rows alone.
AgentShards PackRows(const PackingJob& job,
                     const std::vector<RowBlock>& blocks);
// Also frees each block as soon as it is packed.
AgentShards PackAndFreeRows(const PackingJob& job,
                            std::vector<RowBlock> blocks);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_LINEAR_LOSSES_PACKING_H_
