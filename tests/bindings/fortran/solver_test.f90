module solver_cases
  use reference_problem
  implicit none

  type(proxmesh_problem) :: problem
  type(proxmesh_solver) :: solver
  real(dp), parameter :: shift = 1e6_dp

contains

  subroutine count_call(context)
    class(*), intent(inout) :: context

    select type (context)
    type is (integer)
      context = context + 1
    end select
  end subroutine

  integer function broken_loss(agent, x, value, gradient, context)
    integer, intent(in) :: agent
    real(dp), intent(in) :: x(:)
    real(dp), intent(out), optional :: value, gradient(:)
    class(*), intent(inout) :: context

    if (present(value)) value = 0
    if (present(gradient)) gradient = 0
    call proxmesh_set_last_error("the sensor is unplugged")
    broken_loss = PROXMESH_CALLBACK_FATAL
  end function

  integer function curvature(agent, x, value, gradient, matrix, context)
    integer, intent(in) :: agent
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: value, gradient(:)
    real(dp), intent(inout) :: matrix(:, :)
    class(*), intent(inout) :: context
    integer :: j

    call check(all(shape(matrix) == n), "the matrix's shape")
    call count_call(context)
    do j = 1, n
      matrix(j, j) = 2.25_dp
    end do
    curvature = loss(agent, x, value, gradient, context)
  end function

  ! A line through four readings, at times far from zero. Their noise is
  ! orthogonal to the times and to the intercept.
  integer function line_loss(agent, x, value, gradient, context)
    integer, intent(in) :: agent
    real(dp), intent(in) :: x(:)
    real(dp), intent(out), optional :: value, gradient(:)
    class(*), intent(inout) :: context
    real(dp) :: times(4), residuals(4)

    times = 4*(agent - 1) + [0, 1, 2, 3]
    residuals = (shift + times)*x(1) + x(2) - 2*times - [1, -1, -1, 1]
    if (present(value)) value = sum(residuals**2)/2
    if (present(gradient)) then
      gradient = [sum(residuals*(shift + times)), sum(residuals)]
    end if
    line_loss = PROXMESH_CALLBACK_OK
  end function

  integer function line_scatter(agent, form, x, weight, means, scatter, context)
    integer, intent(in) :: agent, form
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: weight, means(:), scatter(:, :)
    class(*), intent(inout) :: context

    call check(all(shape(scatter) == &
      [2, merge(1, 2, form == PROXMESH_SCATTER_DIAGONAL)]), "the shape")
    call check(agent == 1 .or. agent == 2, "the agent")
    select type (context)
    type is (integer)
      context = form
    end select
    weight = 4
    means = [shift + 4*agent - 2.5_dp, 1.0_dp]
    scatter(1, 1) = 5
    line_scatter = PROXMESH_CALLBACK_OK
  end function

  integer function lipschitz(agent, constant, context)
    integer, intent(in) :: agent
    real(dp), intent(out) :: constant
    class(*), intent(inout) :: context

    call check(agent == m, "the agent of the Lipschitz callback")
    constant = 10
    lipschitz = PROXMESH_CALLBACK_OK
  end function

  integer function stop_at_three(running, context)
    type(proxmesh_solver), intent(in) :: running
    class(*), intent(inout) :: context
    integer :: iterations

    call running%get("iterations", iterations)
    stop_at_three = merge(PROXMESH_CALLBACK_STOP, PROXMESH_CALLBACK_OK, &
      iterations >= 3)
  end function

  subroutine count_line(level, line, context)
    integer, intent(in) :: level
    character(*), intent(in) :: line
    class(*), intent(inout) :: context

    if (level == PROXMESH_LOG_INFO .and. line /= "") call count_call(context)
  end subroutine

  subroutine test_failing_callback()
    call problem%set_loss(broken_loss, agent=2)
    call solver%run(stat, errmsg)
    call check(index(errmsg, "the sensor is unplugged") > 0, "the reason")
    call check(index(proxmesh_last_error(), "agent 1") > 0, "the agent")
    call check_error(PROXMESH_ERROR_CALLBACK, "this message counts from 0")
  end subroutine

  subroutine test_options()
    character(:), allocatable :: text
    real(dp) :: tolerance

    call solver%set_option("tolerence", 1e-3_dp, stat, errmsg)
    call check_error(PROXMESH_ERROR_ARGUMENT, "tolerence")
    call solver%set_option("max_iterations", -1, stat, errmsg)
    call check_error(PROXMESH_ERROR_ARGUMENT, "max_iterations")
    call solver%set_option("max_rounds", 5000000000_int64)
    call solver%get_option("max_rounds", text)
    call check(text == "5000000000", "a wide integer")
    call solver%set_option("tolerance", 0.125_dp**9)
    call solver%get_option("tolerance", text)
    read (text, *) tolerance
    call check_close([tolerance], [0.125_dp**9], 0.0_dp, "a real")
    call solver%set_option("max_iterations", 1)
    call solver%run(stat, errmsg)
    call check_error(PROXMESH_ITERATION_LIMIT, "iteration")
    call solver%get("status", text)
    call check(text == "iteration_limit", "the status by name")
  end subroutine

  subroutine test_curvature()
    real(dp) :: expected(n)
    integer, target :: calls

    expected = solution_of(solver)
    calls = 0
    call problem%set_curvature(curvature, calls)
    call solver%set_start(spread(1.0_dp, 1, n))
    call check_close(solution_of(solver), expected, 1e-5_dp, "with curvature")
    call check(calls > 0, "the curvature callback runs")
  end subroutine

  subroutine test_scatter(model, form)
    character(*), intent(in) :: model
    integer, intent(in) :: form
    integer, target :: last_form
    type(proxmesh_graph) :: graph
    real(dp) :: x(2)
    integer :: passes

    last_form = -1
    call problem%create(2, 2)
    call problem%set_loss(line_loss)
    call problem%set_scatter(line_scatter, 16.0_dp, 8.0_dp, last_form)
    call graph%create_named("ring", 2)
    call solver%create(problem, graph)
    call graph%destroy()
    call solver%set_option("curvature_model", model)
    call solver%set_option("tolerance", 0.1_dp)
    call solver%run()
    call solver%get("gradient_evaluations", passes)
    call check(passes == 2 .or. model == "diagonal", "two passes: "//model)
    call check(last_form == form, "the form: "//model)
    call solver%get_solution(x)
    call check_close(x/[1.0_dp, shift], [2.0_dp, -2.0_dp], 1e-6_dp, model)
    call tear_down(problem, solver)
  end subroutine

  subroutine test_steps()
    real(dp) :: x(n), step

    call problem%set_loss(loss, with_value=.false.)
    call problem%set_lipschitz(3.0_dp)
    call problem%set_lipschitz_callback(lipschitz, agent=m)
    call solver%set_option("method", "dpg")
    call solver%set_start([real(dp) :: 1, 2, 3, 4], agent=m)
    call solver%get_estimate(m, x)
    call check_close(x, [real(dp) :: 1, 2, 3, 4], 0.0_dp, "an agent's start")
    call solver%step(stat)
    call check(stat == PROXMESH_RUNNING, "one step")
    call solver%get("step", step)
    call check(0.05_dp <= step .and. step < 0.1_dp, "a step just below 1/L")
    call solver%request_stop()
    call solver%run(stat, errmsg)
    call check_error(PROXMESH_STOPPED, "")
    call solver%get("objective", step, stat, errmsg)
    call check_error(PROXMESH_ERROR_UNAVAILABLE, "objective")
  end subroutine

  subroutine test_callbacks_and_checkpoint()
    character(*), parameter :: path = "solver_test.checkpoint"
    real(dp) :: expected(n)
    integer, target :: lines
    integer(int64) :: stopped_at, resumed_at

    lines = 0
    call solver%set_log_callback(count_line, lines)
    call solver%set_iteration_callback(stop_at_three)
    call solver%run(stat, errmsg)
    call check_error(PROXMESH_STOPPED, "")
    call check(lines > 0, "the log callback runs")
    call solver%get("iterations", stopped_at)
    call solver%save_checkpoint(path)
    call solver%set_log_callback()
    call solver%set_iteration_callback()
    expected = solution_of(solver)

    call tear_down(problem, solver)
    call set_up(problem, solver)
    call solver%load_checkpoint(path)
    call check_close(solution_of(solver), expected, 0.0_dp, "a resumed run")
    call solver%get("resumed_at", resumed_at)
    call check(resumed_at == stopped_at .and. stopped_at >= 3, "resumed_at")
  end subroutine

  subroutine test_tables()
    character(:), allocatable :: name, default, value
    integer :: count, k

    call check(index(proxmesh_version(), "1.") == 1, "the version")
    call proxmesh_table_size(PROXMESH_TABLE_OPTIONS, count)
    call check(count > 0, "there are options")
    do k = 1, count
      call proxmesh_table_get(PROXMESH_TABLE_OPTIONS, k, "name", name)
      call proxmesh_table_get(PROXMESH_TABLE_OPTIONS, k, "default", default)
      call solver%set_option(name, default)
    end do
    call proxmesh_table_get(PROXMESH_TABLE_OPTIONS, 0, "name", value, stat)
    call check(stat == PROXMESH_ERROR_ARGUMENT, "tables count from 1")
  end subroutine

  subroutine run(test)
    interface
      subroutine test()
      end subroutine
    end interface

    call set_up(problem, solver)
    call test()
    call tear_down(problem, solver)
  end subroutine
end module

program solver_test
  use solver_cases
  implicit none

  call run(test_failing_callback)
  call run(test_options)
  call run(test_curvature)
  call test_scatter("auto", PROXMESH_SCATTER_BOUND)
  call test_scatter("diagonal", PROXMESH_SCATTER_DIAGONAL)
  call test_scatter("every_pass", PROXMESH_SCATTER_HESSIAN)
  call run(test_steps)
  call run(test_callbacks_and_checkpoint)
  call run(test_tables)
end program
