#include "tools/cli/team.h"

#include <algorithm>
#include <cstdlib>

namespace proxmesh::internal::cli {

void Team::Together(const std::function<void()>& step) {
  const std::optional<Error> failure = FailureOf(step);
  if (const auto first = FirstFailure(failure, kForever)) throw Error(*first);
}

std::optional<Error> Team::FirstFailure(const std::optional<Error>& own,
                                        double patience) {
  if (!Meet(patience)) {
    broken_ = true;
    return Error(Status::kTimeout, "a rank did not reach the end of the solve");
  }
  const TextList texts = Gather(
      own ? Concat(static_cast<int32_t>(own->status()), " ", own->what()) : "");
  for (int rank = 0; rank < size(); ++rank) {
    const std::string& text = texts[rank];
    if (text.empty()) continue;
    const size_t space = text.find(' ');
    int32_t status = 0;
    ParseNumber(std::string_view(text).substr(0, space), status);
    const bool shared = std::count(texts.begin(), texts.end(), text) == size();
    return Error(
        static_cast<Status>(status),
        (shared ? "" : Describe(rank) + ": ") + text.substr(space + 1));
  }
  return std::nullopt;
}

void Team::RequireSame(const TextList& lines) {
  const TextList texts = Gather(JoinLines(lines));
  for (int rank = 1; rank < size(); ++rank) {
    RequireSameLines("ranks", Describe(0), SplitText(texts[0]), Describe(rank),
                     SplitText(texts[rank]));
  }
}

AgentShare Team::ShareOf(int rank) const {
  const auto first = [&](int64_t r) {
    return static_cast<int32_t>(num_agents_ * r / size());
  };
  return {first(rank), first(rank + 1) - first(rank)};
}

std::string Team::Describe(int rank) const {
  const auto [first, count] = ShareOf(rank);
  if (count == 0) return Concat("rank ", rank);
  if (count == 1) return Concat("rank ", rank, " (agent ", first, ")");
  return Concat("rank ", rank, " (agents ", first, " to ", first + count - 1,
                ")");
}

bool LaunchedAsOneOfMany() {
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    const char* text = std::getenv(variable);
    int copies = 0;
    if (text != nullptr && ParseNumber(text, copies) && copies > 1) return true;
  }
  return false;
}

}  // namespace proxmesh::internal::cli
