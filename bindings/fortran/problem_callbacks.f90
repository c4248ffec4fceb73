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

  function call_curvature(user_data, agent, n, x, value, gradient, matrix) &
    bind(c, name="") result(status)
    type(c_ptr), value :: user_data
    integer(c_int32_t), value :: agent
    integer(c_int64_t), value :: n
    real(c_double), intent(in) :: x(*)
    real(c_double), intent(inout), optional :: value, gradient(*), matrix(*)
    integer(c_int32_t) :: status
    type(closure), pointer :: self
    procedure(proxmesh_curvature_fn), pointer :: curvature

    self => closure_at(user_data)
    call c_f_procpointer(self%main, curvature)
    status = with_square(matrix)

  contains

    integer function with_square(square)
      real(c_double), intent(inout) :: square(n, n)

      with_square = curvature(agent + 1, x(:n), value, gradient(:n), square, &
        self%context)
    end function
  end function

  function call_scatter(user_data, agent, n, form, x, weight, means, scatter) &
    bind(c, name="") result(status)
    type(c_ptr), value :: user_data
    integer(c_int32_t), value :: agent, form
    integer(c_int64_t), value :: n
    real(c_double), intent(in) :: x(*)
    real(c_double), intent(inout), optional :: weight, means(*), scatter(*)
    integer(c_int32_t) :: status
    type(closure), pointer :: self
    procedure(proxmesh_scatter_fn), pointer :: fill

    self => closure_at(user_data)
    call c_f_procpointer(self%main, fill)
    ! In a sanitized build, gfortran 12 passes on garbage for the host's form.
    status = with_columns(form, scatter, &
      merge(1_c_int64_t, n, form == PROXMESH_SCATTER_DIAGONAL))

  contains

    integer function with_columns(which, matrix, columns)
      integer, intent(in) :: which
      integer(c_int64_t), intent(in) :: columns
      real(c_double), intent(inout) :: matrix(n, columns)

      with_columns = fill(agent + 1, which, x(:n), weight, means(:n), matrix, &
        self%context)
    end function
  end function

  function call_lipschitz(user_data, agent, lipschitz) &
    bind(c, name="") result(status)
    type(c_ptr), value :: user_data
    integer(c_int32_t), value :: agent
    real(c_double), intent(inout), optional :: lipschitz
    integer(c_int32_t) :: status
    type(closure), pointer :: self
    procedure(proxmesh_lipschitz_fn), pointer :: constant

    self => closure_at(user_data)
    call c_f_procpointer(self%main, constant)
    status = constant(agent + 1, lipschitz, self%context)
  end function

  function call_prox(user_data, n, step, v, z) bind(c, name="") result(status)
    type(c_ptr), value :: user_data
    integer(c_int64_t), value :: n
    real(c_double), value :: step
    real(c_double), intent(in) :: v(*)
    real(c_double), intent(inout), optional :: z(*)
    integer(c_int32_t) :: status
    type(closure), pointer :: self
    procedure(proxmesh_prox_fn), pointer :: prox

    self => closure_at(user_data)
    call c_f_procpointer(self%main, prox)
    status = prox(step, v(:n), z(:n), self%context)
  end function

  function call_value(user_data, n, x, value) bind(c, name="") result(status)
    type(c_ptr), value :: user_data
    integer(c_int64_t), value :: n
    real(c_double), intent(in) :: x(*)
    real(c_double), intent(inout), optional :: value
    integer(c_int32_t) :: status
    type(closure), pointer :: self
    procedure(proxmesh_value_fn), pointer :: penalty

    self => closure_at(user_data)
    call c_f_procpointer(self%second, penalty)
    status = penalty(x(:n), value, self%context)
  end function
end module
