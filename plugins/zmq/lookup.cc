#include "plugins/zmq/lookup.h"

#include <netdb.h>
#include <sys/socket.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "plugins/zmq/threads.h"
#include "support/text.h"

namespace proxmesh::internal {

HostNumbers LookUpHost(const std::string& name) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (getaddrinfo(name.c_str(), nullptr, &hints, &found) != 0) return {};
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found,
                                                             freeaddrinfo);
  HostNumbers numbers;
  for (const int family : {AF_INET, AF_INET6}) {
    for (const addrinfo* at = found; at != nullptr; at = at->ai_next) {
      char text[NI_MAXHOST] = "";
      if (at->ai_family != family ||
          getnameinfo(at->ai_addr, at->ai_addrlen, text, sizeof text, nullptr,
                      0, NI_NUMERICHOST) != 0) {
        continue;
      }
      std::string number = family == AF_INET ? text : Concat("[", text, "]");
      if (std::count(numbers.begin(), numbers.end(), number) == 0) {
        numbers.push_back(std::move(number));
      }
    }
  }
  return numbers;
}

std::future<HostNumbers> StartLookUp(const std::string& name) {
  std::packaged_task<HostNumbers()> task([name] { return LookUpHost(name); });
  std::future<HostNumbers> numbers = task.get_future();
  ThreadWithoutSignals(std::move(task)).detach();
  return numbers;
}

}  // namespace proxmesh::internal
