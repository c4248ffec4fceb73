#include "plugins/files/rows/label_list.h"

#include <algorithm>
#include <utility>

namespace proxmesh::internal {

LabelList::LabelList(Target target)
    : classes_(target.description != nullptr
                   ? Classes(target.description->classes)
                   : Classes(std::string())),
      predicting_(target.purpose == Purpose::kPrediction) {}

double LabelList::Number(const Label& label) {
  const auto found = std::find(labels_.begin(), labels_.end(), label);
  const auto number = static_cast<double>(found - labels_.begin());
  if (found != labels_.end() || refusal_) return number;
  try {
    classes_.Admit(label);
    labels_.push_back(label);
  } catch (const Error& error) {
    if (!predicting_) throw;
    refusal_ = error;
  }
  return number;
}

void LabelList::MoveTo(RawData& raw) {
  if (!refusal_) {
    raw.labels = std::move(labels_);
    return;
  }
  raw.warnings.push_back(
      Concat(refusal_->what(), ", so the rows are not scored"));
}

}  // namespace proxmesh::internal
