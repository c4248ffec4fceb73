! One peer of a team, over ZeroMQ. Start them in any order:
!
!   fortran_peer 1 2 ipc://a ipc://b & fortran_peer 2 2 ipc://b ipc://a
module sensor
  use, intrinsic :: iso_fortran_env, only: real64
  use proxmesh
  implicit none
  real(real64) :: reading(2)  ! Only this agent knows it.

contains

  integer function distance(agent, x, value, gradient, context)
    integer, intent(in) :: agent
    real(real64), intent(in) :: x(:)
    real(real64), intent(out), optional :: value, gradient(:)
    class(*), intent(inout) :: context

    if (present(value)) value = sum((x - reading)**2)/2
    if (present(gradient)) gradient = x - reading
    distance = PROXMESH_CALLBACK_OK
  end function
end module

program sparse_mean
  use proxmesh_zmq
  use sensor
  implicit none
  type(proxmesh_problem) :: problem
  type(proxmesh_peer) :: peer
  type(proxmesh_zmq_links) :: links
  character(200) :: words(4), errmsg
  real(real64) :: x(2)
  integer :: agent, num_agents, k, stat

  if (command_argument_count() /= 4) error stop "AGENT AGENTS LISTEN NEIGHBORS"
  do k = 1, 4
    call get_command_argument(k, words(k))
  end do
  read (words(1:2), *) agent, num_agents
  reading = [real(agent, real64), 0.1_real64*(agent - 1)]

  call problem%create(2, num_agents)
  call problem%set_loss(distance, agent=agent)
  call problem%set_l1(0.5_real64)
  call peer%create(problem, agent)
  call links%create()
  call links%set_option("listen", words(3))
  call links%set_option("neighbors", words(4))
  call links%open()
  call links%run(peer, stat=stat, errmsg=errmsg)
  call links%destroy()  ! It waits for the last messages to leave.
  if (stat /= PROXMESH_OK) error stop trim(errmsg)
  call peer%get_solution(x)
  print "('x =', 2f7.3)", x
  call peer%destroy()
  call problem%destroy()
end program
