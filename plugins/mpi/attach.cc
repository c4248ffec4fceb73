// The C ABI of the MPI plugin.
#include <string>

#include "plugins/mpi/channel.h"
#include "plugins/mpi/check.h"
#include "proxmesh/mpi.h"
#include "support/guard.h"

namespace proxmesh::internal {
namespace {

// While it lives, a communicator of the user's returns its errors.
class ReturningErrors {
 public:
  explicit ReturningErrors(MPI_Comm communicator)
      : communicator_(communicator) {
    CheckMpi(MPI_Comm_get_errhandler(communicator, &handler_),
             "MPI_Comm_get_errhandler");
    MPI_Comm_set_errhandler(communicator, MPI_ERRORS_RETURN);
  }
  ReturningErrors(const ReturningErrors&) = delete;
  ReturningErrors& operator=(const ReturningErrors&) = delete;
  ~ReturningErrors() {
    MPI_Comm_set_errhandler(communicator_, handler_);
    MPI_Errhandler_free(&handler_);
  }

 private:
  MPI_Comm communicator_;
  MPI_Errhandler handler_ = MPI_ERRHANDLER_NULL;
};

void RequireUsableMpi() {
  int initialized = 0;
  MPI_Initialized(&initialized);
  if (initialized == 0) {
    Fail(Status::kState, "MPI is not initialized: call MPI_Init first");
  }
  if (const char* reason = WhyMpiIsOffLimits()) Fail(Status::kState, reason);
}

MPI_Comm CommunicatorOf(int32_t handle) {
  // A bad handle is an error on the world, or since MPI 4 on MPI_COMM_SELF.
  const ReturningErrors world(MPI_COMM_WORLD);
  const ReturningErrors self(MPI_COMM_SELF);
  MPI_Comm communicator = MPI_Comm_f2c(handle);
  int is_inter = 0;
  // Open MPI gives a null pointer for a handle that it does not know.
  Require(communicator != MPI_COMM_NULL && communicator != MPI_Comm() &&
              MPI_Comm_test_inter(communicator, &is_inter) == MPI_SUCCESS,
          "communicator is ", handle,
          ", which is not the Fortran handle of a communicator");
  Require(is_inter == 0, "communicator must not be an intercommunicator");
  return communicator;
}

// Collective. The duplicate inherits the handler that returns errors.
Channel::Reference OpenOnDuplicate(int32_t handle) {
  RequireUsableMpi();
  MPI_Comm communicator = CommunicatorOf(handle);
  const ReturningErrors original(communicator);
  MPI_Comm duplicate = MPI_COMM_NULL;
  CheckMpi(MPI_Comm_dup(communicator, &duplicate), "MPI_Comm_dup");
  return Channel::Open(duplicate);
}

}  // namespace
}  // namespace proxmesh::internal

int32_t proxmesh_mpi_attach_handle(proxmesh_solver* solver,
                                   int32_t communicator,
                                   const int32_t* agent_rank) {
  using namespace proxmesh::internal;
  return Guard([&] {
    const std::string last_error = proxmesh_last_error();
    // The collective step comes before the solver is looked at, so that a rank
    // with a bad argument does not leave the others inside it.
    const Channel::Reference channel = OpenOnDuplicate(communicator);
    try {
      ThrowIfError(proxmesh_solver_set_transport(
          solver, channel->rank(), channel->size(), agent_rank,
          Channel::Exchange, Channel::Abort, channel->Share(),
          Channel::Release));
    } catch (const Error& error) {
      const std::string cause =
          solver == nullptr && !last_error.empty() ? last_error : error.what();
      Channel::Abort(channel.get(), Concat("rank ", channel->rank(),
                                           " could not attach: ", cause)
                                        .c_str());
      throw;
    }
  });
}

int32_t proxmesh_mpi_gather_handle(int32_t communicator, const char* text,
                                   int32_t* rank, const char** texts) {
  using namespace proxmesh::internal;
  thread_local std::string gathered;
  return Guard([&] {
    const Channel::Reference channel = OpenOnDuplicate(communicator);
    gathered = channel->Gather(text != nullptr ? text : "");
    if (rank != nullptr) *rank = channel->rank();
    NotNull(texts, "texts") = gathered.c_str();
  });
}
