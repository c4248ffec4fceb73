// A method at work on a copy of the problem. A solver builds a new one whenever
// the problem or the method's options change.
#ifndef PROXMESH_SOLVER_DRIVER_ENGINE_H_
#define PROXMESH_SOLVER_DRIVER_ENGINE_H_

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "solver/base/facts.h"
#include "solver/driver/choice.h"
#include "solver/methods/method.h"

namespace proxmesh::internal {

// The parts of a solver that outlive its engines.
struct Setup {
  Setup(std::shared_ptr<const Problem> problem,
        std::unique_ptr<Sequence> graph);

  // What shapes a method's state, but for the losses.
  Facts ProblemFacts() const;
  // Applies the options, and fails unless every process has the same set-up.
  void Agree(const Progress& progress);

  std::shared_ptr<const Problem> problem;
  std::unique_ptr<Sequence> sequence;
  Mailbox mailbox;
  OptionValues options;
  Settings settings;            // As of the last Agree.
  std::function<bool()> watch;  // For Network::set_watch.
  Deadline deadline;
};

class Engine {
 public:
  // A set-up exchange. The method is not started yet. With a checkpoint's
  // archive, it gets the curvature model that wrote it.
  Engine(Setup& setup, Progress& progress, Archive* saved = nullptr);

  // That of the problem when it was copied.
  int64_t revision() const { return revision_; }
  // Whether the method's options are still those it was built with.
  bool Matches(const OptionValues& options) const;
  void set_threads(int32_t threads);
  // Before the start: private unknowns go on from where they were, unless the
  // user has set them anew.
  void TakePrivateStarts(const Engine& earlier, const Placement& placement);
  void GetPrivate(int32_t local, double* numbers) const;

  // Of the problem as it was copied, serialized.
  const std::string& facts() const { return facts_; }
  const Context& context() const { return context_; }
  const Choice& choice() const { return choice_; }
  Method& method() const { return *method_; }

 private:
  int64_t revision_;
  OptionValues options_;
  std::string facts_;
  Agents agents_;
  Regularizer regularizer_;
  Network network_;
  Context context_;
  Choice choice_;
  std::unique_ptr<Method> method_;
};

}  // namespace proxmesh::internal

#endif  // PROXMESH_SOLVER_DRIVER_ENGINE_H_
