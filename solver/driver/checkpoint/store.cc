#include "solver/driver/checkpoint/store.h"

#include <algorithm>
#include <filesystem>
#include <functional>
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

size_t HashOf(const std::string& stored) {
  return std::hash<std::string>()(stored);
}

}  // namespace

std::string CheckpointStore::FileOf(const std::string& path) const {
  const int32_t process = mailbox_.placement().process();
  return process == 0 ? path : Concat(path, ".", process);
}

void CheckpointStore::Prepare(const std::string& path) const {
  const std::string file = FileOf(path);
  CheckCheckpointPath(file);
  if (mailbox_.placement().process() > 0 &&
      !exists(std::filesystem::u8path(file))) {
    WriteCheckpointFile(file, {""});
  }
}

void CheckpointStore::Save(const std::string& path, const State& state) {
  Archive stamp;
  int64_t clock = state.clock;
  stamp.Integer("clock", clock);
  const std::string stored = stamp.bytes() + state.archive;
  const std::string file = FileOf(path);
  const std::string kept =
      mailbox_.placement().distributed() ? StateToKeep(file, clock) : "";
  std::vector<std::string_view> states = {stored};
  if (!kept.empty()) states.push_back(kept);
  WriteCheckpointFile(file, states);
  if (!orphans_.empty()) orphans_.erase(HashOf(stored));
}

// The file is asked, since only it knows what was saved under any of its names,
// and by any solver.
std::string CheckpointStore::StateToKeep(const std::string& file,
                                         int64_t clock) const {
  try {
    for (std::string& state : ReadCheckpointFile(file)) {
      if (ClockOf(state) != clock &&
          (orphans_.empty() || orphans_.count(HashOf(state)) == 0)) {
        return std::move(state);
      }
    }
  } catch (const Error&) {
    // Nobody could resume from that file, so the save replaces it.
  }
  return "";
}

CheckpointStore::State CheckpointStore::Load(const std::string& path) {
  std::vector<std::string> states = ReadCheckpointFile(FileOf(path));
  const bool missing = states.empty();
  states.erase(std::remove(states.begin(), states.end(), ""), states.end());
  const int32_t process = mailbox_.placement().process();
  // Process 0 offers its states in turn.
  for (size_t k = 0;; ++k) {
    const int64_t offer =
        process == 0 && k < states.size() ? ClockOf(states[k]) : -1;
    const double clock = SetupMaximum(mailbox_, static_cast<double>(offer));
    const auto state =
        std::find_if(states.begin(), states.end(), [&](const auto& stored) {
          return static_cast<double>(ClockOf(stored)) == clock;
        });
    const bool agreed =
        clock >= 0 &&
        SetupMaximum(mailbox_, state == states.end() ? 1 : 0) == 0;
    if (clock >= 0 && !agreed) continue;
    for (auto newer = states.begin(); newer != state; ++newer) {
      orphans_.insert(HashOf(*newer));
    }
    if (!agreed) break;
    return {ClockOf(*state), *state};
  }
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
