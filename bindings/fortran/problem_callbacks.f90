! The callbacks of a problem, and the C entries that lead to them.
module proxmesh_problem_callbacks
  use, intrinsic :: iso_c_binding
  use proxmesh_c
  use proxmesh_closures
  implicit none
  private
  public :: proxmesh_loss_fn, proxmesh_curvature_fn, proxmesh_scatter_fn
  public :: proxmesh_lipschitz_fn, proxmesh_prox_fn, proxmesh_value_fn
  public :: call_loss, call_curvature, call_scatter, call_lipschitz
  public :: call_prox, call_value

  ! Each returns one of the PROXMESH_CALLBACK codes.
  abstract interface
    ! Either output is absent when it is not wanted.
    integer function proxmesh_loss_fn(agent, x, value, gradient, context)
      import
      integer, intent(in) :: agent
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out), optional :: value, gradient(:)
      class(*), intent(inout) :: context
    end function

    ! The matrix arrives zeroed, and only its lower triangle is read.
    integer function proxmesh_curvature_fn(agent, x, value, gradient, matrix, &
      context)
      import
      integer, intent(in) :: agent
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out) :: value, gradient(:)
      real(c_double), intent(inout) :: matrix(:, :)
      class(*), intent(inout) :: context
    end function

    ! The outputs arrive zeroed. The scatter is n by n, or n by 1 if the form is
    ! PROXMESH_SCATTER_DIAGONAL.
    integer function proxmesh_scatter_fn(agent, form, x, weight, means, &
      scatter, context)
      import
      integer, intent(in) :: agent, form
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(inout) :: weight, means(:), scatter(:, :)
      class(*), intent(inout) :: context
    end function

    integer function proxmesh_lipschitz_fn(agent, lipschitz, context)
      import
      integer, intent(in) :: agent
      real(c_double), intent(out) :: lipschitz
      class(*), intent(inout) :: context
    end function

    integer function proxmesh_prox_fn(step, v, z, context)
      import
      real(c_double), intent(in) :: step, v(:)
      real(c_double), intent(out) :: z(:)
      class(*), intent(inout) :: context
    end function

    integer function proxmesh_value_fn(x, value, context)
      import
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out) :: value
      class(*), intent(inout) :: context
    end function
  end interface

contains

  include "generated/problem_callbacks.inc"

  function call_loss(user_data, agent, n, x, value, gradient) &
    bind(c, name="") result(status)
    type(c_ptr), value :: user_data
    integer(c_int32_t), value :: agent
    integer(c_int64_t), value :: n
    real(c_double), intent(in) :: x(*)
    real(c_double), intent(inout), optional :: value, gradient(*)
    integer(c_int32_t) :: status
    type(closure), pointer :: self
    procedure(proxmesh_loss_fn), pointer :: loss

    self => closure_at(user_data)
    call c_f_procpointer(self%main, loss)
    if (present(gradient)) then
      status = loss(agent + 1, x(:n), value, gradient(:n), self%context)
    else
      status = loss(agent + 1, x(:n), value, context=self%context)
    end if
  end function
end module
