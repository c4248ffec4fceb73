! Peers on links of their own, which take turns, find what a solver finds.
program zmq_test
  use proxmesh_zmq
  use reference_problem
  implicit none
  character(*), parameter :: keys = "zmq_test.keys"
  real(dp), parameter :: slice = 0.005_dp
  type(proxmesh_problem) :: problem
  type(proxmesh_solver) :: solver
  type(proxmesh_peer) :: peers(m)
  type(proxmesh_zmq_links) :: links(m)
  character(:), allocatable :: text
  real(dp) :: x(n)
  integer :: statuses(m), agent, turn, count

  call remove_keys()
  call proxmesh_write_keys(keys)
  call set_up(problem, solver)
  do agent = 1, m
    call peers(agent)%create(problem, agent)
    call links(agent)%create()
    call links(agent)%set_option("keys", keys)
    call links(agent)%set_option("listen", "tcp://127.0.0.1:0")
    if (agent > 1) call links(agent)%set_option("neighbors", text)
    call links(agent)%open()
    call links(agent)%get("address", text)
  end do
  call remove_keys()

  do turn = 1, 5000
    do agent = 1, m
      call links(agent)%gather("job", agent, m, repeat("x", agent), slice, &
        statuses(agent))
    end do
    if (all(statuses /= PROXMESH_RUNNING)) exit
  end do
  call links(1)%get_gathered(m, text)
  call check(text == repeat("x", m), "the far end's text")

  do turn = 1, 5000
    do agent = 1, m
      call links(agent)%run(peers(agent), slice, statuses(agent))
    end do
    if (all(statuses /= PROXMESH_RUNNING)) exit
  end do
  call check(all(statuses == PROXMESH_OK), "every peer converges")
  call peers(m)%get_solution(x)
  call check_close(x, solution_of(solver), 1e-5_dp, "the solver's solution")
  call links(2)%get("linked_processes", count)
  call check(count == 2, "the middle one has two links")

  call links(1)%open(stat, errmsg)
  call check_error(PROXMESH_ERROR_STATE, "are open")
  call proxmesh_zmq_table_size(PROXMESH_TABLE_OPTIONS, count)
  call proxmesh_zmq_table_get(PROXMESH_TABLE_OPTIONS, 1, "name", text)
  call check(count > 1 .and. text == "listen", "the table of options")
  do agent = 1, m
    call links(agent)%destroy()
    call peers(agent)%destroy()
  end do
  call tear_down(problem, solver)
  deallocate (text)

contains

  subroutine remove_keys()
    integer :: unit

    open (newunit=unit, file=keys)
    close (unit, status="delete")
  end subroutine
end program
