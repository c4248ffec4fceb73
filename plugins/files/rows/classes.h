// From two labels of any kind to -1 and +1.
#ifndef PROXMESH_PLUGINS_FILES_ROWS_CLASSES_H_
#define PROXMESH_PLUGINS_FILES_ROWS_CLASSES_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace proxmesh::internal {

// A number, however it was written, or else a text.
class Label {
 public:
  explicit Label(double number) : number_(number == 0 ? 0 : number) {}
  // The inverse of Name.
  explicit Label(std::string_view name);

  std::string Name() const;
  bool Is(double number) const { return number_ == number; }
  bool operator==(const Label& other) const {
    return number_ == other.number_ && text_ == other.text_;
  }
  // Numbers by value, texts alphabetically, and a text below a number.
  bool operator<(const Label& other) const;

 private:
  std::optional<double> number_;
  std::string text_;
};

// Admits the labels of a data set one by one, and then gives each its sign.
class Classes {
 public:
  // For training data; `positive` may be empty.
  explicit Classes(const std::string& positive);
  // For other data, from the labels that the training data had.
  explicit Classes(const std::vector<std::string>& names);

  // Refuses a third label.
  void Admit(const Label& label);
  // Whether the signs follow from what was given and admitted.
  bool Decided() const { return positive_ || labels_.size() == 2; }
  // Decides them for a lone label of 1, 0 or -1, and for none.
  void AssumeUsualLabels();
  // Of -1 and +1. Refuses undecided classes, and an absent positive one.
  std::vector<std::string> Names() const;

 private:
  double Sign(const Label& label) const;

  std::vector<Label> labels_;
  std::optional<Label> positive_;
  bool from_training_ = false;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_ROWS_CLASSES_H_
