! The callback types of proxmesh.h.
module proxmesh_c_callbacks
  use, intrinsic :: iso_c_binding
  implicit none

  abstract interface
    subroutine c_release_fn(user_data) &
      bind(c)
      import
      type(c_ptr), value :: user_data
    end subroutine

    function c_loss_fn(user_data, agent, n, x, value, gradient) &
      bind(c) result(status)
      import
      type(c_ptr), value :: user_data
      integer(c_int32_t), value :: agent
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(out), optional :: value
      real(c_double), intent(out), optional :: gradient(*)
      integer(c_int32_t) :: status
    end function

    function c_curvature_fn(user_data, agent, n, x, value, gradient, matrix) &
      bind(c) result(status)
      import
      type(c_ptr), value :: user_data
      integer(c_int32_t), value :: agent
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(out) :: value
      real(c_double), intent(out) :: gradient(*)
      real(c_double), intent(inout) :: matrix(*)
      integer(c_int32_t) :: status
    end function

    function c_scatter_fn(user_data, agent, n, form, x, weight, means, &
      scatter) &
      bind(c) result(status)
      import
      type(c_ptr), value :: user_data
      integer(c_int32_t), value :: agent
      integer(c_int64_t), value :: n
      integer(c_int32_t), value :: form
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(inout) :: weight
      real(c_double), intent(inout) :: means(*)
      real(c_double), intent(inout) :: scatter(*)
      integer(c_int32_t) :: status
    end function

    function c_lipschitz_fn(user_data, agent, lipschitz) &
      bind(c) result(status)
      import
      type(c_ptr), value :: user_data
      integer(c_int32_t), value :: agent
      real(c_double), intent(out) :: lipschitz
      integer(c_int32_t) :: status
    end function

    function c_prox_fn(user_data, size, step, v, z) &
      bind(c) result(status)
      import
      type(c_ptr), value :: user_data
      integer(c_int64_t), value :: size
      real(c_double), value :: step
      real(c_double), intent(in) :: v(*)
      real(c_double), intent(out) :: z(*)
      integer(c_int32_t) :: status
    end function

    function c_value_fn(user_data, size, x, value) &
      bind(c) result(status)
      import
      type(c_ptr), value :: user_data
      integer(c_int64_t), value :: size
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(out) :: value
      integer(c_int32_t) :: status
    end function

    function c_round_fn(user_data, round, links) &
      bind(c) result(status)
      import
      type(c_ptr), value :: user_data
      integer(c_int64_t), value :: round
      type(c_ptr), value :: links
      integer(c_int32_t) :: status
    end function

    function c_iteration_fn(user_data, solver) &
      bind(c) result(status)
      import
      type(c_ptr), value :: user_data
      type(c_ptr), value :: solver
      integer(c_int32_t) :: status
    end function

    subroutine c_log_fn(user_data, level, line) &
      bind(c)
      import
      type(c_ptr), value :: user_data
      integer(c_int32_t), value :: level
      character(kind=c_char), intent(in) :: line(*)
    end subroutine

    function c_exchange_fn(user_data, round, num_peers, peers, send_buffers, &
      send_sizes, receive_buffers, receive_sizes, timeout_seconds, &
      culprit, notice) &
      bind(c) result(status)
      import
      type(c_ptr), value :: user_data
      integer(c_int64_t), value :: round
      integer(c_int32_t), value :: num_peers
      integer(c_int32_t), intent(in) :: peers(*)
      type(c_ptr), intent(in) :: send_buffers(*)
      integer(c_int64_t), intent(in) :: send_sizes(*)
      type(c_ptr), intent(in) :: receive_buffers(*)
      integer(c_int64_t), intent(in) :: receive_sizes(*)
      real(c_double), value :: timeout_seconds
      integer(c_int32_t), intent(inout) :: culprit
      character(kind=c_char), intent(inout) :: notice(*)
      integer(c_int32_t) :: status
    end function

    subroutine c_abort_fn(user_data, notice) &
      bind(c)
      import
      type(c_ptr), value :: user_data
      character(kind=c_char), intent(in) :: notice(*)
    end subroutine
  end interface
end module
