#include "solver/driver/choice.h"

#include "solver/methods/gossip/monitored_gossip.h"
#include "solver/methods/newton.h"

namespace proxmesh::internal {
namespace {

// Null if newton can run.
const char* ObstacleToNewton(const Context& context) {
  if (!context.network.sequence().known_ahead()) {
    return "the graph sequence is not known ahead";
  }
  if (!context.regularizer.has_value()) return "the prox comes without a value";
  if (!context.has_values) return "a loss comes without a value";
  return nullptr;
}

}  // namespace

Choice ChooseMethod(const Context& context) {
  const std::string& asked = context.settings.method;
  const char* obstacle = ObstacleToNewton(context);
  if (asked == "auto") {
    if (obstacle != nullptr) return {"next", obstacle};
    return {"newton",
            "the graph sequence is known ahead, and the losses give values"};
  }
  if (asked == "newton" && obstacle != nullptr) {
    Fail(Status::kMethod, "newton cannot run because ", obstacle,
         "; use method=next");
  }
  if ((asked == "dpg" || asked == "prox-dgd") &&
      context.network.sequence().directed()) {
    Fail(Status::kMethod, asked,
         " needs symmetric weights, and would solve another problem on a "
         "directed sequence; use method=next",
         obstacle == nullptr ? " or method=newton" : "");
  }
  return {asked, "set by the option method"};
}

std::unique_ptr<Method> MakeMethod(const std::string& name,
                                   const Context& context) {
  if (name == "newton") return MakeNewton(context);
  if (name == "next") return MakeMonitoredGossip(context, MakeNext(context));
  if (name == "dpg") return MakeMonitoredGossip(context, MakeDpg(context));
  return MakeMonitoredGossip(context, MakeProxDgd(context));
}

}  // namespace proxmesh::internal
