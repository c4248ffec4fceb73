// The C ABI of the handle: its life, options and tables.
#include "plugins/linear/model.h"
#include "support/guard.h"
#include "support/limits.h"

namespace proxmesh::internal {
namespace {

Table LinearTable(int32_t table) {
  Require(table == PROXMESH_TABLE_OPTIONS || table == PROXMESH_TABLE_RESULTS,
          "table is ", table,
          ", but must be PROXMESH_TABLE_OPTIONS or PROXMESH_TABLE_RESULTS");
  return table == PROXMESH_TABLE_OPTIONS ? LinearOptionTable()
                                         : LinearResultTable();
}

}  // namespace

extern "C" {

int32_t proxmesh_linear_create(proxmesh_linear** model) {
  return Guard([&] {
    NotNull(model, "model") = nullptr;
    *model = new proxmesh_linear;
  });
}

void proxmesh_linear_destroy(proxmesh_linear* model) { delete model; }

int32_t proxmesh_linear_set_option(proxmesh_linear* model, const char* name,
                                   const char* value) {
  return Guard([&] {
    NotNull(model, "model").options.Set(name, &NotNull(value, "value"));
  });
}

int32_t proxmesh_linear_keep_agents(proxmesh_linear* model, int32_t num_agents,
                                    int32_t first, int32_t count) {
  return Guard([&] {
    NotNull(model, "model");
    Require(num_agents >= 1 && num_agents <= kMaxAgents, "num_agents is ",
            num_agents, ", but must be in [1, ", kMaxAgents, "]");
    Require(first >= 0 && count >= 0 && count <= num_agents - first,
            "first is ", first, " and count is ", count, ", but there are ",
            num_agents, " agents");
    model->agents_to_keep = {num_agents, first, count};
  });
}

int32_t proxmesh_linear_table_size(int32_t table, int32_t* size) {
  return Guard([&] { NotNull(size, "size") = LinearTable(table).size(); });
}

int32_t proxmesh_linear_table_get(int32_t table, int32_t index,
                                  const char* field, const char** text) {
  return Guard(
      [&] { NotNull(text, "text") = LinearTable(table).Field(index, field); });
}

}  // extern "C"
}  // namespace proxmesh::internal
