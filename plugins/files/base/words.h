// Pieces of text, treated alike in every locale.
#ifndef PROXMESH_PLUGINS_FILES_BASE_WORDS_H_
#define PROXMESH_PLUGINS_FILES_BASE_WORDS_H_

#include <initializer_list>
#include <string>
#include <string_view>

namespace proxmesh::internal {

inline bool IsDigit(char c) { return c >= '0' && c <= '9'; }
inline bool IsBlank(char c) { return c == ' ' || c == '\t' || c == '\r'; }
inline bool IsAsciiLetter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}
inline bool StartsWith(std::string_view text, std::string_view prefix) {
  return text.substr(0, prefix.size()) == prefix;
}
inline bool EndsWith(std::string_view text, std::string_view suffix) {
  return text.size() >= suffix.size() &&
         text.substr(text.size() - suffix.size()) == suffix;
}

// The size in bytes of the white space character that starts the text, or 0.
// No-break spaces and byte-order marks count.
size_t LeadingSpace(std::string_view text);
std::string_view TrimLeft(std::string_view text);
std::string_view Trim(std::string_view text);
// Removes and returns the first run of characters that are not white space.
std::string_view TakeWord(std::string_view& text);

bool EqualIgnoringCase(std::string_view a, std::string_view b);
bool IsOneOf(std::string_view text,
             std::initializer_list<std::string_view> words);
// Without capitals, spaces and points, in which one name's spellings differ.
std::string BareText(std::string_view text);
// Such as #N/A and #DIV/0!.
bool IsSpreadsheetError(std::string_view text);
// Empty, or one of the usual ways to write that a value is absent.
bool IsMissing(std::string_view text);

// Takes each byte that is not part of valid UTF-8 as Windows-1252.
std::string ToUtf8(std::string_view text);
// For messages: in quotes, short, printable and valid UTF-8.
std::string Quote(std::string_view text);
// For messages: a column counted from 0, and its name unless that is empty.
std::string DescribeColumn(size_t column, std::string_view name);

}  // namespace proxmesh::internal

#endif  // PROXMESH_PLUGINS_FILES_BASE_WORDS_H_
