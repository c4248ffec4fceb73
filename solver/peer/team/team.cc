#include "solver/peer/team/team.h"

#include <utility>

#include "support/hash.h"

namespace proxmesh::internal {

Team::Team(int64_t dimension, int32_t num_agents,
           const Regularizer& regularizer, Settings settings,
           double silence_seconds, const std::string& job, Facts facts)
    : dimension(dimension),
      num_agents(num_agents),
      regularizer(regularizer),
      settings(std::move(settings)),
      silence_seconds(silence_seconds),
      job(Hash().AddAll(job).value()),
      facts(std::move(facts)) {
  const std::string described = regularizer.Describe();
  this->facts.Add("agent count", Concat(num_agents));
  this->facts.Add("dimension", Concat(dimension));
  this->facts.Add("regularizer", Abridged(described));
  serialized_facts = this->facts.Serialize();
  facts_hash = Hash().AddAll(serialized_facts).value();
}

std::string Abridged(const std::string& value, size_t longest) {
  if (value.size() <= longest) return value;
  size_t size = longest - 32;  // The hash follows.
  // A cut must not split a UTF-8 character.
  while (size > 0 && (value[size] & 0xc0) == 0x80) --size;
  return Concat(value.substr(0, size), "... ", Hash().AddAll(value).text());
}

}  // namespace proxmesh::internal
