! A peer's whole run. Its links play the other agent.
module other_agent
  use, intrinsic :: iso_fortran_env, only: int8
  use checks
  implicit none

contains

  ! (x - 4 agent)**2 / 2. Agent 1's fails if its context is true.
  integer function bowl(agent, x, value, gradient, context) result(status)
    integer, intent(in) :: agent
    real(dp), intent(in) :: x(:)
    real(dp), intent(out), optional :: value, gradient(:)
    class(*), intent(inout) :: context

    if (present(value)) value = sum((x - 4*agent)**2)/2
    if (present(gradient)) gradient = x - 4*agent
    status = PROXMESH_CALLBACK_OK
    select type (context)
    type is (logical)
      if (context .and. agent == 1) status = PROXMESH_CALLBACK_FATAL
      if (context) call proxmesh_set_last_error("no sensor")
    end select
  end function

  subroutine send(recipient, message, context)
    integer, intent(in) :: recipient
    integer(int8), intent(in) :: message(:)
    class(*), intent(inout) :: context

    call check(any(recipient == [0, 1, 2]), "the recipient")
    select type (context)
    type is (proxmesh_peer)
      call context%receive(context%now(), message)
    end select
    call proxmesh_set_last_error("the text of another call")
  end subroutine

  subroutine receive(seconds, message, context)
    real(dp), intent(in) :: seconds
    integer(int8), allocatable, intent(out) :: message(:)
    class(*), intent(inout) :: context
    real(dp) :: next_time
    integer :: status, recipient
    logical :: due

    call check(seconds >= 0 .and. seconds < 1, "the wait")
    select type (context)
    type is (proxmesh_peer)
      call context%poll(context%now(), next_time, due, status)
      if (due) call context%evaluate()
      call context%take_message(recipient, message)
      if (size(message) == 0) deallocate (message)
    end select
  end subroutine
end module

program peer_run_test
  use other_agent
  implicit none
  type(proxmesh_problem) :: problem
  type(proxmesh_peer), target :: peers(2)
  logical, target :: broken
  real(dp) :: x(1)

  call problem%create(1, 2)
  call problem%set_loss(bowl, broken)

  broken = .false.
  call run_afresh()
  call check(stat == PROXMESH_OK, "convergence")
  call peers(1)%get_solution(x)
  call check_close(x, [7.0_dp], 1e-6_dp, "the weighted mean")

  broken = .true.
  call run_afresh()
  call check_error(PROXMESH_ERROR_CALLBACK, "no sensor")
  call peers(2)%run(send, receive, peers(1), stat, errmsg)
  call check_error(PROXMESH_ERROR_CALLBACK, "no sensor")

  call peers(1)%destroy()
  call peers(2)%destroy()
  call peers(1)%run(send, receive, stat=stat, errmsg=errmsg)
  call check_error(PROXMESH_ERROR_ARGUMENT, "peer")
  call problem%destroy()

contains

  subroutine run_afresh()
    integer :: agent

    do agent = 1, 2
      call peers(agent)%destroy()
      call peers(agent)%create(problem, agent)
      call peers(agent)%set_option("weight", 2*agent - 1)
    end do
    call peers(1)%run(send, receive, peers(2), stat, errmsg)
  end subroutine
end program
