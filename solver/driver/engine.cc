#include "solver/driver/engine.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "solver/network/setup.h"
#include "support/hash.h"

namespace proxmesh::internal {

Setup::Setup(std::shared_ptr<const Problem> problem,
             std::unique_ptr<Sequence> graph)
    : problem(std::move(problem)),
      sequence(std::move(graph)),
      mailbox(Placement(sequence->num_agents())),
      options(OptionTable()),
      settings(options) {
  Require(sequence->num_agents() == this->problem->num_agents, "the graph has ",
          sequence->num_agents(), " agents, but the problem has ",
          this->problem->num_agents);
}

Facts Setup::ProblemFacts() const {
  Facts facts;
  facts.Add("agent count", Concat(problem->num_agents));
  facts.Add("dimension", Concat(problem->dimension));
  facts.Add("graph", sequence->Describe());
  facts.Add("placement of agents", mailbox.placement().Describe());
  facts.Add("regularizer", problem->regularizer.Describe());
  for (const char* name : kMethodOptions) {
    // A checkpoint holds the method that ran, whether named or chosen.
    if (std::string_view(name) == "method") continue;
    facts.Add(Concat("option ", name), options.Text(name));
  }
  return facts;
}

void Setup::Agree(const Progress& progress) {
  settings = Settings(options);
  mailbox.set_timeout(settings.timeout_seconds);
  if (!mailbox.placement().distributed()) return;
  Facts facts = ProblemFacts();
  for (int32_t i = 0; i < options.table().size(); ++i) {
    const std::string name = options.table()[i].name;
    // These suit one machine, and change no message.
    if (name == "threads" || name == "timeout_seconds") continue;
    const std::string& value = options.Text(name.c_str());
    facts.Add("option " + name,
              name == "checkpoint" ? (value.empty() ? "off" : "on") : value);
  }
  facts.Add("option stop_on_stall", settings.stop_on_stall ? "yes" : "no");
  facts.Add("library version", PROXMESH_VERSION);
  facts.Add(
      "run so far",
      Concat(progress.counters.rounds + progress.counters.monitor_rounds,
             " rounds to the point ", Hash().AddAll(progress.solution).text()));
  const auto difference =
      facts.FirstDifference(SetupShare(mailbox, facts.Serialize()));
  if (difference) {
    Fail(Status::kMismatch, "the processes disagree on the ", difference->name,
         ": process 0 has ", difference->theirs, ", but ",
         mailbox.placement().Name(mailbox.placement().process()), " has ",
         difference->ours);
  }
}

Engine::Engine(Setup& setup, Progress& progress)
    : revision_(setup.problem->revision),
      options_(setup.options),
      facts_(setup.ProblemFacts().Serialize()),
      agents_(*setup.problem, setup.mailbox.placement(), progress.counters),
      regularizer_(setup.problem->regularizer),
      network_(*setup.sequence, setup.mailbox, progress.counters),
      context_{agents_,  regularizer_, network_, setup.settings,
               progress, false,        false} {
  std::vector<double> lacks = {regularizer_.has_value() ? 0.0 : 1.0, 0};
  for (int32_t i = 0; i < agents_.size(); ++i) {
    if (!agents_.loss(i).has_value) lacks[0] = 1;
    if (!agents_.loss(i).curvature) lacks[1] = 1;
  }
  SetupMaximum(setup.mailbox, lacks);
  context_.has_values = lacks[0] == 0;
  context_.has_curvature = lacks[1] == 0;
  set_threads(setup.settings.threads);
  choice_ = ChooseMethod(context_);
  method_ = MakeMethod(choice_.name, context_);
}

bool Engine::Matches(const OptionValues& options) const {
  return std::all_of(std::begin(kMethodOptions), std::end(kMethodOptions),
                     [&](const char* name) {
                       return options_.Text(name) == options.Text(name);
                     });
}

void Engine::set_threads(int32_t threads) {
  agents_.set_threads(threads);
  network_.set_threads(threads);
}

}  // namespace proxmesh::internal
