! The functions of mpi.h.
module proxmesh_c_mpi
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    function c_mpi_attach_handle(solver, communicator, agent_rank) &
      bind(c, name="proxmesh_mpi_attach_handle") result(status)
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: communicator
      integer(c_int32_t), intent(in), optional :: agent_rank(*)
      integer(c_int32_t) :: status
    end function

    function c_mpi_gather_handle(communicator, text, rank, texts) &
      bind(c, name="proxmesh_mpi_gather_handle") result(status)
      import
      integer(c_int32_t), value :: communicator
      character(kind=c_char), intent(in) :: text(*)
      integer(c_int32_t), intent(out), optional :: rank
      type(c_ptr), intent(out) :: texts
      integer(c_int32_t) :: status
    end function
  end interface
end module
