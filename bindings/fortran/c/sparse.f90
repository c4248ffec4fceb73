! The callback types and functions of sparse.h.
module proxmesh_c_sparse
  use, intrinsic :: iso_c_binding
  implicit none

  abstract interface
    function c_plus_fn(user_data, size, tangent_size, x, step, moved) &
      bind(c) result(status)
      import
      type(c_ptr), value :: user_data
      integer(c_int32_t), value :: size
      integer(c_int32_t), value :: tangent_size
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(in) :: step(*)
      real(c_double), intent(out) :: moved(*)
      integer(c_int32_t) :: status
    end function

    function c_sparse_fn(user_data, agent, num_values, values, value, &
      num_slopes, gradient, num_entries, entries) &
      bind(c) result(status)
      import
      type(c_ptr), value :: user_data
      integer(c_int32_t), value :: agent
      integer(c_int64_t), value :: num_values
      real(c_double), intent(in) :: values(*)
      real(c_double), intent(out) :: value
      integer(c_int64_t), value :: num_slopes
      real(c_double), intent(inout) :: gradient(*)
      integer(c_int64_t), value :: num_entries
      real(c_double), intent(inout) :: entries(*)
      integer(c_int32_t) :: status
    end function
  end interface

  interface
    function c_problem_set_manifold(problem, agent, start, size, tangent_size, &
      plus, user_data, release) &
      bind(c, name="proxmesh_problem_set_manifold") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int32_t), value :: agent
      integer(c_int64_t), value :: start
      integer(c_int32_t), value :: size
      integer(c_int32_t), value :: tangent_size
      type(c_funptr), value :: plus
      type(c_ptr), value :: user_data
      type(c_funptr), value :: release
      integer(c_int32_t) :: status
    end function

    function c_problem_set_private(problem, agent, size, start, lower, upper) &
      bind(c, name="proxmesh_problem_set_private") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int32_t), value :: agent
      integer(c_int64_t), value :: size
      real(c_double), intent(in) :: start(*)
      real(c_double), intent(in), optional :: lower(*)
      real(c_double), intent(in), optional :: upper(*)
      integer(c_int32_t) :: status
    end function

    function c_problem_set_sparse_curvature(problem, agent, num_blocks, &
      starts, sizes, num_pairs, rows, columns, curvature, user_data, release) &
      bind(c, name="proxmesh_problem_set_sparse_curvature") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int32_t), value :: agent
      integer(c_int32_t), value :: num_blocks
      integer(c_int64_t), intent(in) :: starts(*)
      integer(c_int32_t), intent(in) :: sizes(*)
      integer(c_int64_t), value :: num_pairs
      integer(c_int32_t), intent(in) :: rows(*)
      integer(c_int32_t), intent(in) :: columns(*)
      type(c_funptr), value :: curvature
      type(c_ptr), value :: user_data
      type(c_funptr), value :: release
      integer(c_int32_t) :: status
    end function

    function c_solver_get_private(solver, agent, size, values) &
      bind(c, name="proxmesh_solver_get_private") result(status)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: agent
      integer(c_int64_t), value :: size
      real(c_double), intent(out) :: values(*)
      integer(c_int32_t) :: status
    end function

    function c_peer_get_private(peer, size, values) &
      bind(c, name="proxmesh_peer_get_private") result(status)
      import
      type(c_ptr), value :: peer
      integer(c_int64_t), value :: size
      real(c_double), intent(out) :: values(*)
      integer(c_int32_t) :: status
    end function
  end interface
end module
