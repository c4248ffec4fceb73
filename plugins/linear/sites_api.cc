// The C ABI by which sites agree on their columns.
#include <utility>

#include "plugins/columns/encode.h"
#include "plugins/columns/json_text.h"
#include "plugins/linear/model.h"
#include "support/guard.h"

namespace proxmesh::internal {

extern "C" {

int32_t proxmesh_linear_pool_columns(proxmesh_linear* pool, const char* site,
                                     const char* columns) {
  return Guard([&] {
    if (NotNull(pool, "pool").data || pool->site) {
      Fail(Status::kState, "a model that pools columns must have no rows");
    }
    Require(NotNull(site, "site") != '\0', "site must not be empty");
    NotNull(columns, "columns");
    Description description;
    try {
      description = ParseColumns(columns);
    } catch (const Error& error) {
      Fail(error.status(), site, ": ", error.what());
    }
    pool->pool.Add(site, description);
  });
}

int32_t proxmesh_linear_set_columns(proxmesh_linear* model,
                                    const char* columns) {
  return Guard([&] {
    if (NotNull(model, "model").is_saved_model) {
      Fail(Status::kState, "a saved model has columns of its own");
    }
    Description description = ParseColumns(&NotNull(columns, "columns"));
    if (!model->site) {
      model->given_columns = std::move(description);
      return;
    }
    model->data = EncodeSite(*model->site, model->options, description,
                             model->agents_to_keep);
    model->site.reset();
  });
}

}  // extern "C"

}  // namespace proxmesh::internal
