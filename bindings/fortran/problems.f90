! A problem: the losses, and the terms and bounds of the regularizer.
module proxmesh_problems
  use, intrinsic :: iso_c_binding
  use proxmesh_c
  use proxmesh_closures
  use proxmesh_errors
  use proxmesh_sparse
  use proxmesh_text
  implicit none
  private
  public :: proxmesh_prox_fn, proxmesh_value_fn

  ! A term acts on x(first:last), which is all of x by default.
  type, extends(problem_blocks), public :: proxmesh_problem
  contains
    procedure :: set_l1, set_elastic_net, set_l2_norm, set_group_lasso
    procedure :: set_sparse_group_lasso
    procedure :: set_total_variation, set_nuclear_norm, set_l1_ball, set_l2_ball
    procedure :: set_simplex, set_half_space, set_prox, set_bounds
    procedure :: set_nonnegative, clear_regularizer
    procedure :: evaluate_prox, evaluate_regularizer
  end type

  include "generated/problems_callbacks.inc"

contains

  include "generated/problems.inc"

  ! Turns x(first:last) into C's start and size, and starts a status.
  subroutine locate(self, first, last, start, length, status)
    class(proxmesh_problem), intent(in) :: self
    integer, intent(in), optional :: first, last
    integer(c_int64_t), intent(out) :: start, length
    integer, intent(out) :: status
    integer :: n, low, high

    start = 0
    length = 0
    call self%get_size(n, stat=status)
    if (status /= PROXMESH_OK) return
    low = 1
    high = n
    if (present(first)) low = first
    if (present(last)) high = last
    call require(1 <= low .and. low <= high .and. high <= n, &
      "first:last is "//trim(decimal(low))//":"//trim(decimal(high))// &
      ", which is no part of 1:"//decimal(n), status)
    if (status /= PROXMESH_OK) return
    start = low - 1
    length = high - start
  end subroutine

  subroutine set_group_lasso(self, weight, groups, l1_weight, factors, first, &
    last, stat, errmsg)
    class(proxmesh_problem), intent(in) :: self
    real(c_double), intent(in) :: weight
    integer, intent(in) :: groups(:)
    real(c_double), intent(in), optional :: l1_weight, factors(:)
    integer, intent(in), optional :: first, last
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: l1

    l1 = 0
    if (present(l1_weight)) l1 = l1_weight
    call set_sparse_group_lasso(self, weight, groups, l1, factors=factors, &
      first=first, last=last, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine set_sparse_group_lasso(self, weight, groups, l1_weight, &
    l1_factors, factors, first, last, stat, errmsg)
    class(proxmesh_problem), intent(in) :: self
    real(c_double), intent(in) :: weight, l1_weight
    integer, intent(in) :: groups(:)
    real(c_double), intent(in), optional :: l1_factors(:), factors(:)
    integer, intent(in), optional :: first, last
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: start, n
    integer :: num_groups, status

    num_groups = maxval(groups)
    if (present(factors)) num_groups = size(factors)
    call locate(self, first, last, start, n, status)
    call require_size("groups", size(groups), int(n), status)
    call require_indices("groups", groups, status)
    call require_length("l1_factors", l1_factors, n, status)
    if (status == PROXMESH_OK) then
      status = c_problem_set_sparse_group_lasso(self%handle, start, n, weight, &
        l1_weight, num_groups, groups - 1, factors, l1_factors)
    end if
    call report(status, stat, errmsg)
  end subroutine

  ! The block is a matrix with this many rows.
  subroutine set_nuclear_norm(self, weight, rows, first, last, stat, errmsg)
    class(proxmesh_problem), intent(in) :: self
    real(c_double), intent(in) :: weight
    integer, intent(in) :: rows
    integer, intent(in), optional :: first, last
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: start, n
    integer :: status

    call locate(self, first, last, start, n, status)
    call require(rows > 0 .and. mod(int(n), max(rows, 1)) == 0, "rows is "// &
      trim(decimal(rows))//", but must divide "//decimal(int(n)), status)
    if (status == PROXMESH_OK) then
      status = c_problem_set_nuclear_norm(self%handle, start, &
        int(rows, c_int64_t), n/rows, weight)
    end if
    call report(status, stat, errmsg)
  end subroutine
end module
