// A text file as words, with errors that give the line.
#ifndef PROXMESH_EXAMPLES_CERES_SLAM_WORDS_H_
#define PROXMESH_EXAMPLES_CERES_SLAM_WORDS_H_

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace slam {

class Words {
 public:
  explicit Words(const std::string& path) : path_(path), file_(path) {
    if (!file_) throw std::runtime_error("cannot open " + path);
  }

  // Goes on to a line with words, and returns false if there is none.
  bool NextLine() {
    for (std::string text; ReadLine(text);) {
      if (++line_ == 1 && text.rfind("\xEF\xBB\xBF", 0) == 0) text.erase(0, 3);
      if (text.find('\0') != text.npos) Fail("this is not ASCII or UTF-8 text");
      rest_.clear();
      rest_.str(text.substr(0, text.find('#')));
      if (!AtLineEnd()) return true;
    }
    return false;
  }

  bool AtLineEnd() { return (rest_ >> std::ws).eof(); }

  std::string Word() {
    std::string word;
    if (!(rest_ >> word)) Fail("the line ends too soon");
    return word;
  }

  template <typename T = double>
  T Number() {
    const std::string word = Word();
    const char* end = word.data() + word.size();
    T number = 0;
    const auto read =
        std::from_chars(word.data() + (word[0] == '+'), end, number);
    if (read.ec != std::errc() || read.ptr != end || !std::isfinite(number)) {
      Fail('"' + word + "\" is not a " +
           (std::is_integral_v<T> ? "whole" : "finite") + " number");
    }
    return number;
  }

  int line() const { return line_; }

  [[noreturn]] void Fail(const std::string& fault, int line = 0) const {
    throw std::runtime_error(
        path_ + ", line " +
        std::to_string(std::max(line > 0 ? line : line_, 1)) + ": " + fault);
  }

 private:
  // A line ends with LF, CR or both.
  bool ReadLine(std::string& text) {
    text.clear();
    for (char letter = 0; file_.get(letter); text += letter) {
      if (letter == '\r' && file_.peek() == '\n') file_.get(letter);
      if (letter == '\r' || letter == '\n') return true;
    }
    return !text.empty();
  }

  std::string path_;
  std::ifstream file_;
  std::istringstream rest_;
  int line_ = 0;
};

}  // namespace slam

#endif  // PROXMESH_EXAMPLES_CERES_SLAM_WORDS_H_
