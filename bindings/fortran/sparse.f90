! The part of a problem for large models whose agents each touch a few blocks.
! An agent's private numbers follow x: the k-th has the index dimension + k.
module proxmesh_sparse
  use, intrinsic :: iso_c_binding
  use proxmesh_c
  use proxmesh_closures
  use proxmesh_errors
  use proxmesh_losses
  implicit none
  private
  ! Each returns one of the PROXMESH_CALLBACK codes.
  ! moved = x plus a step in the tangent space at x.
  public :: proxmesh_plus_fn
  ! `values` is the blocks end to end, and so is the gradient, in their
  ! tangent spaces. `entries` is the pairs' matrices. Both arrive zeroed.
  public :: proxmesh_sparse_fn

  type, abstract, extends(problem_losses), public :: problem_blocks
  contains
    procedure :: set_manifold, set_private, set_sparse_curvature
  end type

  include "generated/sparse_callbacks.inc"

contains

  include "generated/sparse.inc"

  subroutine require_blocks(first, last, status)
    integer, intent(in) :: first(:), last(:)
    integer, intent(inout) :: status

    call require_indices("first", first, status)
    call require_size("last", size(last), size(first), status)
    if (status /= PROXMESH_OK) return
    call require(all(first <= last), "a block's last is before its first", &
      status)
  end subroutine

  ! `agent` is the owner of a private block.
  subroutine set_manifold(self, plus, first, last, tangent_size, context, &
    agent, stat, errmsg)
    class(problem_blocks), intent(in) :: self
    procedure(proxmesh_plus_fn) :: plus
    integer, intent(in) :: first, last, tangent_size
    class(*), target, optional :: context
    integer, intent(in), optional :: agent
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    procedure(call_plus), pointer :: trampoline
    integer :: which, status

    trampoline => call_plus
    call c_agent(agent, which, status)
    call require_blocks([first], [last], status)
    if (status == PROXMESH_OK) then
      status = c_problem_set_manifold(self%handle, which, first - 1_c_int64_t, &
        last - first + 1, tangent_size, c_funloc(trampoline), &
        new_closure(c_funloc(plus), context), closure_release())
    end if
    call report(status, stat, errmsg)
  end subroutine

  ! Block k is first(k):last(k). Pair k joins the blocks rows(k) and columns(k).
  subroutine set_sparse_curvature(self, curvature, agent, first, last, rows, &
    columns, context, stat, errmsg)
    class(problem_blocks), intent(in) :: self
    procedure(proxmesh_sparse_fn) :: curvature
    integer, intent(in) :: agent, first(:), last(:), rows(:), columns(:)
    class(*), target, optional :: context
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    procedure(call_sparse), pointer :: trampoline
    integer :: which, status

    trampoline => call_sparse
    call c_agent(agent, which, status)
    call require_blocks(first, last, status)
    call require_indices("rows", rows, status)
    call require_indices("columns", columns, status)
    call require_size("columns", size(columns), size(rows), status)
    if (status == PROXMESH_OK) then
      status = c_problem_set_sparse_curvature(self%handle, which, size(first), &
        first - 1_c_int64_t, last - first + 1, size(rows, kind=c_int64_t), &
        rows - 1, columns - 1, c_funloc(trampoline), &
        new_closure(c_funloc(curvature), context), closure_release())
    end if
    call report(status, stat, errmsg)
  end subroutine
end module
