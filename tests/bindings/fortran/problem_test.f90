module problem_cases
  use reference_problem
  implicit none

  real(dp), parameter :: v(4) = [3, -4, 1, 2]
  type(proxmesh_problem) :: problem

contains

  ! Holds the prox at v to a value worked out by hand, then removes the terms.
  subroutine check_prox(expected, what)
    real(dp), intent(in) :: expected(:)
    character(*), intent(in) :: what
    real(dp) :: spaced(2*size(v))

    call problem%evaluate_prox(1.0_dp, v, spaced(::2))
    call check_close(spaced(::2), expected, 1e-12_dp, what)
    call problem%clear_regularizer()
  end subroutine

  subroutine test_penalties()
    real(dp) :: value

    call problem%set_l1(1.0_dp)
    call problem%evaluate_regularizer(v, value)
    call check_close([value], [10.0_dp], 0.0_dp, "the value of h")
    call check_prox([real(dp) :: 2, -3, 0, 1], "l1")
    call problem%set_l1(1.0_dp, [2.0_dp, 0.5_dp], first=2, last=3)
    call check_prox([real(dp) :: 3, -2, 0.5, 2], "weighted l1")
    call problem%set_elastic_net(1.0_dp, 0.5_dp)
    call check_prox([real(dp) :: 1, -1.5, 0, 0.5], "elastic net")
    call problem%set_l2_norm(2.5_dp, last=2)
    call check_prox([real(dp) :: 1.5, -2, 1, 2], "l2 norm")
    call problem%set_group_lasso(2.5_dp, [1, 1, 2, 2])
    call check_prox([real(dp) :: 1.5, -2, 0, 0], "group lasso")
    call problem%set_group_lasso(1.0_dp, [2, 1], l1_weight=1.0_dp, &
      factors=[2.0_dp, 0.5_dp], last=2)
    call check_prox([real(dp) :: 1.5, -1, 1, 2], "sparse-group lasso")
    call problem%set_sparse_group_lasso(1.0_dp, [2, 1], 0.5_dp, &
      l1_factors=[0.0_dp, 3.0_dp], factors=[2.0_dp, 0.5_dp], last=2)
    call check_prox([real(dp) :: 2.5, -0.5, 1, 2], "L1 factors")
    call problem%set_total_variation(1.0_dp, last=2)
    call check_prox([real(dp) :: 2, -3, 1, 2], "total variation")
    call problem%set_nuclear_norm(2.5_dp, rows=2, last=2)
    call check_prox([real(dp) :: 1.5, -2, 1, 2], "nuclear norm")
    call problem%set_prox(soft_threshold, first=4)
    call problem%evaluate_regularizer(v, value, stat, errmsg)
    call check_error(PROXMESH_ERROR_UNAVAILABLE, "")
    call check_prox([real(dp) :: 3, -4, 1, 1.875], "own prox")
  end subroutine

  subroutine test_constraints()
    call problem%set_l1_ball(3.0_dp, last=2)
    call check_prox([real(dp) :: 1, -2, 1, 2], "l1 ball")
    call problem%set_l2_ball(2.5_dp, last=2)
    call check_prox([real(dp) :: 1.5, -2, 1, 2], "l2 ball")
    call problem%set_simplex(2.0_dp, first=3)
    call check_prox([real(dp) :: 3, -4, 0.5, 1.5], "simplex")
    call problem%set_half_space([1.0_dp, 1.0_dp], 1.0_dp, first=3)
    call check_prox([real(dp) :: 3, -4, 0, 1], "half-space")
    call problem%set_bounds(upper=[real(dp) :: 1, 1, 5, 0])
    call check_prox([real(dp) :: 1, -4, 1, 0], "upper bounds")
    call problem%set_bounds(lower=[-1.0_dp], first=2, last=2)
    call check_prox([real(dp) :: 3, -1, 1, 2], "lower bounds")
    call problem%set_nonnegative()
    call check_prox([real(dp) :: 3, 0, 1, 2], "non-negative")
  end subroutine

  subroutine test_losses()
    real(dp), parameter :: x(n) = [0.25_dp, 1.0_dp, 1.75_dp, 2.5_dp]
    real(dp) :: value, gradient(n)
    integer :: dimension, num_agents

    call problem%get_size(dimension, num_agents)
    call check(dimension == n .and. num_agents == m, "the size")
    ! For the second agent, each d is 1 at x.
    call problem%set_loss(loss, agent=2)
    call problem%evaluate_loss(2, x, value=value)
    call problem%evaluate_loss(2, x, gradient=gradient)
    call check_close([value], [2 + sum(x*x)/8], 1e-15_dp, "a loss's value")
    call check_close(gradient, 0.5_dp + x/4, 1e-15_dp, "a loss's gradient")
    call problem%check_gradient(x, 1e-6_dp, agent=2)
    call problem%evaluate_loss(1, x, value, stat=stat)
    call check(stat < 0, "the first agent has no loss")
  end subroutine

  subroutine test_refusals()
    type(proxmesh_problem) :: never_created
    real(dp) :: short(2)

    call problem%set_loss(loss, agent=0, stat=stat, errmsg=errmsg)
    call check_error(PROXMESH_ERROR_ARGUMENT, "agent counts from 1")
    call problem%set_l1(1.0_dp, first=2, last=5, stat=stat, errmsg=errmsg)
    call check_error(PROXMESH_ERROR_ARGUMENT, "2:5, which is no part of 1:4")
    call problem%set_l1(1.0_dp, v(:3), stat=stat, errmsg=errmsg)
    call check_error(PROXMESH_ERROR_ARGUMENT, "has 3 elements, but needs 4")
    call problem%set_nuclear_norm(1.0_dp, 3, stat=stat, errmsg=errmsg)
    call check_error(PROXMESH_ERROR_ARGUMENT, "must divide 4")
    call problem%set_group_lasso(1.0_dp, [0, 0, 1, 1], stat=stat, errmsg=errmsg)
    call check_error(PROXMESH_ERROR_ARGUMENT, "groups counts from 1")
    call problem%set_sparse_group_lasso(1.0_dp, [1, 1, 2, 2], 1.0_dp, v(:3), &
      stat=stat, errmsg=errmsg)
    call check_error(PROXMESH_ERROR_ARGUMENT, "l1_factors has 3 elements")
    call problem%evaluate_prox(1.0_dp, v, short, stat, errmsg)
    call check_error(PROXMESH_ERROR_ARGUMENT, "z has 2 elements")
    call never_created%create(-1, 1, stat, errmsg)
    call check_error(PROXMESH_ERROR_ARGUMENT, "dimension")
    call never_created%set_nonnegative(stat=stat, errmsg=errmsg)
    call check_error(PROXMESH_ERROR_ARGUMENT, "NULL")
    call never_created%destroy()
  end subroutine
end module

program problem_test
  use problem_cases
  implicit none

  call problem%create(n, m)
  call test_penalties()
  call test_constraints()
  call test_losses()
  call test_refusals()
  call problem%destroy()
  call problem%destroy()
end program
