! On two ranks: the MPI plugin, and a transport written in Fortran.
module ranks_cases
  use mpi_f08
  use proxmesh_mpi
  use reference_problem
  implicit none

  type(proxmesh_problem) :: problem
  type(proxmesh_solver) :: solver
  integer :: rank

contains

  integer function exchange(round, messages, timeout_seconds, culprit, notice, &
    context)
    integer(int64), intent(in) :: round
    type(proxmesh_message), intent(inout) :: messages(:)
    real(dp), intent(in) :: timeout_seconds
    integer, intent(inout) :: culprit
    character(*), intent(inout) :: notice
    class(*), intent(inout) :: context
    integer :: k

    do k = 1, size(messages)
      associate (message => messages(k))
        call MPI_Sendrecv(message%send, size(message%send), MPI_BYTE, &
          merge(message%peer, MPI_PROC_NULL, size(message%send) > 0), 0, &
          message%receive, size(message%receive), MPI_BYTE, &
          merge(message%peer, MPI_PROC_NULL, size(message%receive) > 0), 0, &
          MPI_COMM_WORLD, MPI_STATUS_IGNORE)
      end associate
    end do
    exchange = PROXMESH_EXCHANGE_OK
  end function

  integer function cut_cable(round, messages, timeout_seconds, culprit, &
    notice, context)
    integer(int64), intent(in) :: round
    type(proxmesh_message), intent(inout) :: messages(:)
    real(dp), intent(in) :: timeout_seconds
    integer, intent(inout) :: culprit
    character(*), intent(inout) :: notice
    class(*), intent(inout) :: context

    culprit = messages(1)%peer
    notice = "the cable is cut"
    cut_cable = PROXMESH_EXCHANGE_FAILED
  end function

  subroutine keep_notice(notice, context)
    character(*), intent(in) :: notice
    class(*), intent(inout) :: context

    errmsg = notice
  end subroutine

  subroutine start_over()
    call tear_down(problem, solver)
    call set_up(problem, solver)
  end subroutine

  subroutine test_same_bits()
    real(dp) :: expected(n)

    call start_over()
    expected = solution_of(solver)
    call start_over()
    call proxmesh_mpi_attach(solver, MPI_COMM_WORLD%mpi_val, [0, 1], stat, &
      errmsg)
    call check_error(PROXMESH_ERROR_ARGUMENT, "agent_rank has 2 elements")
    call proxmesh_mpi_attach(solver, MPI_COMM_WORLD%mpi_val)
    call check_close(solution_of(solver), expected, 0.0_dp, "the plugin")
    call start_over()
    call solver%set_transport(rank, 2, exchange, agent_process=[1, 0, 1])
    call check_close(solution_of(solver), expected, 0.0_dp, "own transport")
  end subroutine

  subroutine test_bad_map_on_one_rank()
    call start_over()
    if (rank == 1) then
      call proxmesh_mpi_attach(solver, MPI_COMM_WORLD%mpi_val, [0, 1], stat, &
        errmsg)
      call check_error(PROXMESH_ERROR_ARGUMENT, "agent_rank has 2 elements")
    else
      call proxmesh_mpi_attach(solver, MPI_COMM_WORLD%mpi_val, [0, 1, 1])
      call solver%run(stat, errmsg)
      call check_error(PROXMESH_ERROR_ABORTED, "agent_rank has 2 elements")
    end if
  end subroutine

  subroutine test_gather()
    character(:), allocatable :: texts

    call proxmesh_mpi_gather(MPI_COMM_WORLD%mpi_val, repeat("x", rank), texts)
    call check(texts == achar(12)//"x"//achar(12), "the texts of both ranks")
  end subroutine

  subroutine test_failures()
    call start_over()
    call solver%set_transport(rank, 2, cut_cable)
    call solver%run(stat, errmsg)
    call check_error(PROXMESH_ERROR_TRANSPORT, "the cable is cut")
    call start_over()
    call solver%set_transport(rank, 2, cut_cable, keep_notice)
    call solver%abort("the disk is gone")
    call check(index(errmsg, "the disk is gone") > 0, "the abort notice")
  end subroutine
end module

program ranks_test
  use ranks_cases
  implicit none

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call test_same_bits()
  call test_bad_map_on_one_rank()
  call test_gather()
  call test_failures()
  call tear_down(problem, solver)
  call MPI_Finalize()
end program
