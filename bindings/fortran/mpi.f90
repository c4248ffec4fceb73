! Runs a solver over MPI, one process a rank.
module proxmesh_mpi
  use, intrinsic :: iso_c_binding, only: c_null_ptr, c_ptr
  use proxmesh_c
  use proxmesh_errors
  use proxmesh_solvers
  use proxmesh_text
  implicit none
  private
  public :: proxmesh_mpi_attach, proxmesh_mpi_gather

contains

  ! Collective. With the module mpi_f08, pass communicator%mpi_val.
  subroutine proxmesh_mpi_attach(solver, communicator, agent_rank, stat, errmsg)
    type(proxmesh_solver), intent(in) :: solver
    integer, intent(in) :: communicator
    integer, intent(in), optional :: agent_rank(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: status

    call check_agent_map(solver, "agent_rank", agent_rank, status)
    if (status == PROXMESH_OK) then
      status = c_mpi_attach_handle(solver%handle, communicator, agent_rank)
    else
      ! The other ranks wait for this one. No solver tells them the last error.
      status = c_mpi_attach_handle(c_null_ptr, communicator)
      call check_agent_map(solver, "agent_rank", agent_rank, status)
    end if
    call report(status, stat, errmsg)
  end subroutine

  ! Collective. Each rank's text is ended by a form feed, achar(12).
  subroutine proxmesh_mpi_gather(communicator, text, texts, stat, errmsg)
    integer, intent(in) :: communicator
    character(*), intent(in) :: text
    character(:), allocatable, intent(out) :: texts
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: address
    integer :: status

    status = c_mpi_gather_handle(communicator, to_c(text), texts=address)
    call report_text(status, address, texts, stat, errmsg)
  end subroutine
end module
