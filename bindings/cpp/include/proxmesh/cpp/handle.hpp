// What the owners of handles share.
#ifndef PROXMESH_CPP_HANDLE_HPP_
#define PROXMESH_CPP_HANDLE_HPP_

#include <charconv>
#include <memory>
#include <string>
#include <type_traits>

#include "proxmesh/cpp/callback.hpp"
#include "proxmesh/cpp/span.hpp"

namespace proxmesh::detail {

template <typename T>
using Handle = std::unique_ptr<T, void (*)(T*)>;

[[noreturn]] inline void Refuse(const std::string& message) {
  throw Error(Status::kArgument, message);
}

// Returns what a function of the C ABI writes to its last argument.
template <typename T, typename Function, typename... Arguments>
T Get(Function function, Arguments... arguments) {
  T result = {};
  Call(function, arguments..., &result);
  return result;
}

template <typename GetDouble, typename GetString, typename T>
bool HasResult(GetDouble get_double, GetString get_string, T* handle,
               const std::string& name) {
  double number = 0;
  const char* text = nullptr;
  int32_t code = get_double(handle, name.c_str(), &number);
  if (code == PROXMESH_ERROR_ARGUMENT) {
    code = get_string(handle, name.c_str(), &text);
  }
  return code != PROXMESH_ERROR_UNAVAILABLE && Check(code) == Status::kOk;
}

// The C ABI cannot see the length of most arrays.
template <typename T>
T* Sized(const char* name, Span<T> array, int64_t size) {
  if (array.size() == size) return array.data();
  Refuse(std::string(name) + " has " + std::to_string(array.size()) +
         " entries, but must have " + std::to_string(size));
}

template <typename T>
T* SizedOrNull(const char* name, Span<T> array, int64_t size) {
  return array.empty() ? nullptr : Sized(name, array, size);
}

// An option's value as text, exact and the same in every locale.
template <typename T>
std::string OptionText(const T& value) {
  if constexpr (std::is_same_v<T, bool>) {
    return value ? "1" : "0";
  } else if constexpr (std::is_arithmetic_v<T>) {
    char digits[64];
    return {digits, std::to_chars(digits, std::end(digits), value).ptr};
  } else {
    return std::string(value);
  }
}

}  // namespace proxmesh::detail

#endif  // PROXMESH_CPP_HANDLE_HPP_
