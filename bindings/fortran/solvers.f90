! A solver: its options, runs, results and callbacks.
module proxmesh_solvers
  use, intrinsic :: iso_c_binding
  use proxmesh_c
  use proxmesh_closures
  use proxmesh_errors
  use proxmesh_graphs
  use proxmesh_problems
  use proxmesh_text
  use proxmesh_transport
  implicit none
  private
  ! The first returns one of the PROXMESH_CALLBACK codes.
  public :: proxmesh_iteration_fn, proxmesh_log_fn, call_log, check_agent_map

  type, public :: proxmesh_solver
    type(c_ptr) :: handle = c_null_ptr
    integer, private :: num_agents = 0
  contains
    generic :: set_option => set_option_text, set_option_int, &
      set_option_int64, set_option_double
    generic :: get => get_int, get_int64, get_double, get_string
    procedure :: create, destroy, run, step, request_stop
    procedure :: get_option, set_start, get_solution, get_estimate, get_private
    ! Without `callback`, these remove the present one.
    procedure :: set_iteration_callback, set_log_callback
    ! Processes count from 0, as MPI's ranks do.
    procedure :: set_transport, abort, save_checkpoint, load_checkpoint
    procedure, private :: set_option_text, set_option_int, &
      set_option_int64, set_option_double
    procedure, private :: get_int, get_int64, get_double, get_string
  end type

  include "generated/solvers_callbacks.inc"

contains

  include "generated/solvers.inc"

  subroutine create(self, problem, graph, stat, errmsg)
    class(proxmesh_solver), intent(inout) :: self
    type(proxmesh_problem), intent(in) :: problem
    type(proxmesh_graph), intent(in) :: graph
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: status

    call problem%get_size(num_agents=self%num_agents, stat=status)
    if (status == PROXMESH_OK) then
      status = c_solver_create(problem%handle, graph%handle, self%handle)
    end if
    call report_created(status, self%handle, stat, errmsg)
  end subroutine

  ! Starts a status. C reads one element an agent, however short the array is.
  subroutine check_agent_map(solver, name, map, status)
    class(proxmesh_solver), intent(in) :: solver
    character(*), intent(in) :: name
    integer, intent(in), optional :: map(:)
    integer, intent(out) :: status

    status = PROXMESH_OK
    if (present(map) .and. c_associated(solver%handle)) then
      call require_size(name, size(map), solver%num_agents, status)
    end if
  end subroutine
end module
