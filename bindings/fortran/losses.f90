! The smooth half of a problem: its size and the agents' losses.
module proxmesh_losses
  use, intrinsic :: iso_c_binding
  use proxmesh_c
  use proxmesh_closures
  use proxmesh_errors
  implicit none
  private
  ! Each callback returns one of the PROXMESH_CALLBACK codes. Either output of a
  ! loss is absent when it is not wanted.
  public :: proxmesh_loss_fn, proxmesh_lipschitz_fn
  ! The matrix arrives zeroed, and only its lower triangle is read.
  public :: proxmesh_curvature_fn
  ! The outputs arrive zeroed. The scatter is n by n, or n by 1 if the form is
  ! PROXMESH_SCATTER_DIAGONAL.
  public :: proxmesh_scatter_fn

  ! Without `agent`, a setter serves all agents.
  type, abstract, public :: problem_losses
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, destroy, get_size
    procedure :: set_loss, set_curvature, set_scatter
    procedure :: set_lipschitz, set_lipschitz_callback
    procedure :: check_gradient, evaluate_loss
  end type

  include "generated/losses_callbacks.inc"

contains

  include "generated/losses.inc"

  subroutine get_size(self, dimension, num_agents, stat, errmsg)
    class(problem_losses), intent(in) :: self
    integer, intent(out), optional :: dimension, num_agents
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: wide
    integer :: status

    status = c_problem_get_size(self%handle, wide, num_agents)
    if (present(dimension)) then
      call report_narrowed(status, "dimension", wide, dimension, stat, errmsg)
    else
      call report(status, stat, errmsg)
    end if
  end subroutine

  integer function c_with_value(with_value)
    logical, intent(in), optional :: with_value

    c_with_value = PROXMESH_WITH_VALUE
    if (present(with_value)) then
      if (.not. with_value) c_with_value = PROXMESH_WITHOUT_VALUE
    end if
  end function
end module
