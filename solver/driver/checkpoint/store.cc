#include "solver/driver/checkpoint/store.h"

#include <unistd.h>

#include <algorithm>
#include <utility>

#include "solver/base/archive.h"
#include "solver/driver/checkpoint/file.h"
#include "solver/network/setup.h"

namespace proxmesh::internal {
namespace {

int64_t ClockOf(std::string_view stored) {
  int64_t clock = -1;
  if (!stored.empty()) Archive(stored).Integer("clock", clock);
  return clock;
}

}  // namespace

std::string CheckpointStore::FileOf(const std::string& path) const {
  const int32_t process = mailbox_.placement().process();
  return process == 0 ? path : Concat(path, ".", process);
}

void CheckpointStore::Prepare(const std::string& path) const {
  const std::string file = FileOf(path);
  CheckCheckpointPath(file);
  if (mailbox_.placement().process() > 0 && access(file.c_str(), F_OK) != 0) {
    WriteCheckpointFile(file, {""});
  }
}

void CheckpointStore::Save(const std::string& path, const State& state) {
  Archive stamp;
  int64_t clock = state.clock;
  stamp.Integer("clock", clock);
  std::string stored = stamp.bytes() + state.archive;
  if (!mailbox_.placement().distributed()) {
    WriteCheckpointFile(FileOf(path), {stored});
    return;
  }
  if (path != path_) {
    previous_.clear();
  } else if (ClockOf(newest_) != clock) {
    previous_.swap(newest_);
  }
  path_ = path;
  newest_ = std::move(stored);
  std::vector<std::string_view> states = {newest_};
  if (!previous_.empty()) states.push_back(previous_);
  WriteCheckpointFile(FileOf(path), states);
}

CheckpointStore::State CheckpointStore::Load(const std::string& path) {
  std::vector<std::string> states = ReadCheckpointFile(FileOf(path));
  const bool missing = states.empty();
  states.erase(std::remove(states.begin(), states.end(), ""), states.end());
  auto state = states.begin();
  for (;;) {
    const auto clock =
        static_cast<double>(state == states.end() ? -1 : ClockOf(*state));
    std::vector<double> range = {clock, -clock};
    SetupMaximum(mailbox_, range);
    if (range[0] == -range[1]) break;
    if (clock > -range[1]) ++state;
  }
  if (state != states.end()) {
    path_ = path;
    if (mailbox_.placement().distributed()) newest_ = *state;
    return {ClockOf(*state), *state};
  }
  const int32_t process = mailbox_.placement().process();
  std::vector<double> worst = {static_cast<double>(states.size()),
                               missing ? process : -1.0};
  SetupMaximum(mailbox_, worst);
  const bool any_saved = worst[0] > 0;
  const bool past_first_save = worst[0] > 1;
  const auto without_file = static_cast<int32_t>(worst[1]);  // Or -1.
  // A first save that was cut short can leave only process 0 without a file.
  if ((without_file > 0 && any_saved) ||
      (without_file == 0 && past_first_save)) {
    Fail(Status::kCheckpoint, "the file of ",
         mailbox_.placement().Name(without_file),
         " is missing; it may be from another number of processes");
  }
  if (past_first_save) {
    Fail(Status::kCheckpoint, "the processes' files are from different runs");
  }
  return {};
}

}  // namespace proxmesh::internal
