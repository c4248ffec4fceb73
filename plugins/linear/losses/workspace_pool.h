#ifndef PROXMESH_PLUGINS_LINEAR_LOSSES_WORKSPACE_POOL_H_
#define PROXMESH_PLUGINS_LINEAR_LOSSES_WORKSPACE_POOL_H_

#include <algorithm>
#include <cstdint>
#include <list>
#include <mutex>

#include "plugins/files/base/bulk_vector.h"
#include "support/repeated_loop.h"

namespace proxmesh::internal {

struct Workspace {
  explicit Workspace(int64_t size) : scratch(size) {}

  BulkVector<double> scratch;
  RepeatedLoop loop;
};

// Lends scratch memory to the losses of one attachment. It grows to as many
// workspaces as there are calls at once, and then allocates no more.
class WorkspacePool {
 public:
  class Lease {
   public:
    explicit Lease(WorkspacePool& pool) : pool_(pool) {
      {
        const std::lock_guard lock(pool.mutex_);
        if (!pool.idle_.empty()) {
          held_.splice(held_.begin(), pool.idle_, pool.idle_.begin());
        }
      }
      if (held_.empty()) held_.emplace_back(pool.size_);
    }
    ~Lease() {
      const std::lock_guard lock(pool_.mutex_);
      pool_.idle_.splice(pool_.idle_.begin(), held_);
    }
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;

    Workspace* operator->() { return &held_.front(); }

   private:
    WorkspacePool& pool_;
    std::list<Workspace> held_;
  };

  // Makes room for `size` doubles. Only before the first lease.
  void Reserve(int64_t size) { size_ = std::max(size_, size); }

 private:
  int64_t size_ = 0;
  std::mutex mutex_;
  std::list<Workspace> idle_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_LINEAR_LOSSES_WORKSPACE_POOL_H_
