! The functions of proxmesh.h on a problem.
module proxmesh_c_problem
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    function c_problem_create(dimension, num_agents, problem) &
      bind(c, name="proxmesh_problem_create") result(status)
      import
      integer(c_int64_t), value :: dimension
      integer(c_int32_t), value :: num_agents
      type(c_ptr), intent(out) :: problem
      integer(c_int32_t) :: status
    end function

    subroutine c_problem_destroy(problem) &
      bind(c, name="proxmesh_problem_destroy")
      import
      type(c_ptr), value :: problem
    end subroutine

    function c_problem_get_size(problem, dimension, num_agents) &
      bind(c, name="proxmesh_problem_get_size") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), intent(out), optional :: dimension
      integer(c_int32_t), intent(out), optional :: num_agents
      integer(c_int32_t) :: status
    end function

    function c_problem_set_loss(problem, agent, loss, with_value, user_data, &
      release) &
      bind(c, name="proxmesh_problem_set_loss") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int32_t), value :: agent
      type(c_funptr), value :: loss
      integer(c_int32_t), value :: with_value
      type(c_ptr), value :: user_data
      type(c_funptr), value :: release
      integer(c_int32_t) :: status
    end function

    function c_problem_set_curvature(problem, agent, curvature, user_data, &
      release) &
      bind(c, name="proxmesh_problem_set_curvature") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int32_t), value :: agent
      type(c_funptr), value :: curvature
      type(c_ptr), value :: user_data
      type(c_funptr), value :: release
      integer(c_int32_t) :: status
    end function

    function c_problem_set_scatter(problem, agent, scatter, loss_cost, &
      matrix_cost, user_data, release) &
      bind(c, name="proxmesh_problem_set_scatter") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int32_t), value :: agent
      type(c_funptr), value :: scatter
      real(c_double), value :: loss_cost
      real(c_double), value :: matrix_cost
      type(c_ptr), value :: user_data
      type(c_funptr), value :: release
      integer(c_int32_t) :: status
    end function

    function c_problem_set_lipschitz(problem, agent, lipschitz) &
      bind(c, name="proxmesh_problem_set_lipschitz") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int32_t), value :: agent
      real(c_double), value :: lipschitz
      integer(c_int32_t) :: status
    end function

    function c_problem_set_lipschitz_callback(problem, agent, lipschitz, &
      user_data, release) &
      bind(c, name="proxmesh_problem_set_lipschitz_callback") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int32_t), value :: agent
      type(c_funptr), value :: lipschitz
      type(c_ptr), value :: user_data
      type(c_funptr), value :: release
      integer(c_int32_t) :: status
    end function

    function c_problem_check_gradient(problem, agent, n, x, tolerance) &
      bind(c, name="proxmesh_problem_check_gradient") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int32_t), value :: agent
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), value :: tolerance
      integer(c_int32_t) :: status
    end function

    function c_problem_evaluate_loss(problem, agent, n, x, value, gradient) &
      bind(c, name="proxmesh_problem_evaluate_loss") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int32_t), value :: agent
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(out), optional :: value
      real(c_double), intent(out), optional :: gradient(*)
      integer(c_int32_t) :: status
    end function

    function c_problem_set_l1(problem, start, size, weight, factors) &
      bind(c, name="proxmesh_problem_set_l1") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      real(c_double), value :: weight
      real(c_double), intent(in), optional :: factors(*)
      integer(c_int32_t) :: status
    end function

    function c_problem_set_elastic_net(problem, start, size, l1_weight, &
      l2_weight) &
      bind(c, name="proxmesh_problem_set_elastic_net") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      real(c_double), value :: l1_weight
      real(c_double), value :: l2_weight
      integer(c_int32_t) :: status
    end function

    function c_problem_set_l2_norm(problem, start, size, weight) &
      bind(c, name="proxmesh_problem_set_l2_norm") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      real(c_double), value :: weight
      integer(c_int32_t) :: status
    end function

    function c_problem_set_group_lasso(problem, start, size, weight, &
      l1_weight, num_groups, groups, factors) &
      bind(c, name="proxmesh_problem_set_group_lasso") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      real(c_double), value :: weight
      real(c_double), value :: l1_weight
      integer(c_int32_t), value :: num_groups
      integer(c_int32_t), intent(in) :: groups(*)
      real(c_double), intent(in), optional :: factors(*)
      integer(c_int32_t) :: status
    end function

    function c_problem_set_sparse_group_lasso(problem, start, size, weight, &
      l1_weight, num_groups, groups, factors, l1_factors) &
      bind(c, name="proxmesh_problem_set_sparse_group_lasso") &
      result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      real(c_double), value :: weight
      real(c_double), value :: l1_weight
      integer(c_int32_t), value :: num_groups
      integer(c_int32_t), intent(in) :: groups(*)
      real(c_double), intent(in), optional :: factors(*)
      real(c_double), intent(in), optional :: l1_factors(*)
      integer(c_int32_t) :: status
    end function

    function c_problem_set_total_variation(problem, start, size, weight) &
      bind(c, name="proxmesh_problem_set_total_variation") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      real(c_double), value :: weight
      integer(c_int32_t) :: status
    end function

    function c_problem_set_nuclear_norm(problem, start, rows, columns, weight) &
      bind(c, name="proxmesh_problem_set_nuclear_norm") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: rows
      integer(c_int64_t), value :: columns
      real(c_double), value :: weight
      integer(c_int32_t) :: status
    end function

    function c_problem_set_l1_ball(problem, start, size, radius) &
      bind(c, name="proxmesh_problem_set_l1_ball") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      real(c_double), value :: radius
      integer(c_int32_t) :: status
    end function

    function c_problem_set_l2_ball(problem, start, size, radius) &
      bind(c, name="proxmesh_problem_set_l2_ball") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      real(c_double), value :: radius
      integer(c_int32_t) :: status
    end function

    function c_problem_set_simplex(problem, start, size, total) &
      bind(c, name="proxmesh_problem_set_simplex") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      real(c_double), value :: total
      integer(c_int32_t) :: status
    end function

    function c_problem_set_half_space(problem, start, size, normal, offset) &
      bind(c, name="proxmesh_problem_set_half_space") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      real(c_double), intent(in) :: normal(*)
      real(c_double), value :: offset
      integer(c_int32_t) :: status
    end function

    function c_problem_set_prox(problem, start, size, prox, value, &
      user_data, release) &
      bind(c, name="proxmesh_problem_set_prox") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      type(c_funptr), value :: prox
      type(c_funptr), value :: value
      type(c_ptr), value :: user_data
      type(c_funptr), value :: release
      integer(c_int32_t) :: status
    end function

    function c_problem_set_bounds(problem, start, size, lower, upper) &
      bind(c, name="proxmesh_problem_set_bounds") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      real(c_double), intent(in), optional :: lower(*)
      real(c_double), intent(in), optional :: upper(*)
      integer(c_int32_t) :: status
    end function

    function c_problem_set_nonnegative(problem, start, size) &
      bind(c, name="proxmesh_problem_set_nonnegative") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: start
      integer(c_int64_t), value :: size
      integer(c_int32_t) :: status
    end function

    function c_problem_clear_regularizer(problem) &
      bind(c, name="proxmesh_problem_clear_regularizer") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int32_t) :: status
    end function

    function c_problem_evaluate_prox(problem, step, n, v, z) &
      bind(c, name="proxmesh_problem_evaluate_prox") result(status)
      import
      type(c_ptr), value :: problem
      real(c_double), value :: step
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: v(*)
      real(c_double), intent(out) :: z(*)
      integer(c_int32_t) :: status
    end function

    function c_problem_evaluate_regularizer(problem, n, x, value) &
      bind(c, name="proxmesh_problem_evaluate_regularizer") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(out) :: value
      integer(c_int32_t) :: status
    end function
  end interface
end module
