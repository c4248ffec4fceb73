! Runs a peer over ZeroMQ.
module proxmesh_zmq
  use, intrinsic :: iso_c_binding
  use proxmesh_c
  use proxmesh_errors
  use proxmesh_peers
  use proxmesh_text
  implicit none
  private
  public :: proxmesh_write_keys, proxmesh_zmq_table_size, proxmesh_zmq_table_get

  type, public :: proxmesh_zmq_links
    type(c_ptr) :: handle = c_null_ptr
  contains
    generic :: get => get_int, get_int64, get_string
    procedure :: create, destroy, set_option, open, run, gather, get_gathered
    procedure, private :: get_int, get_int64, get_string
  end type

contains

  include "generated/zmq.inc"

  subroutine proxmesh_write_keys(path, stat, errmsg)
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_zmq_write_keys(to_c(path)), stat, errmsg)
  end subroutine

  ! stat is PROXMESH_RUNNING if max_seconds passes first.
  subroutine run(self, peer, max_seconds, stat, errmsg)
    class(proxmesh_zmq_links), intent(in) :: self
    type(proxmesh_peer), intent(in) :: peer
    real(c_double), intent(in), optional :: max_seconds
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_zmq_run(self%handle, peer%handle, limit(max_seconds)), stat, &
      errmsg)
  end subroutine

  subroutine gather(self, job, agent, num_agents, text, max_seconds, stat, &
    errmsg)
    class(proxmesh_zmq_links), intent(in) :: self
    character(*), intent(in) :: job, text
    integer, intent(in) :: agent, num_agents
    real(c_double), intent(in), optional :: max_seconds
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: which, status

    call c_agent(agent, which, status)
    if (status == PROXMESH_OK) then
      status = c_zmq_gather(self%handle, to_c(job), which, num_agents, &
        to_c(text), limit(max_seconds))
    end if
    call report(status, stat, errmsg)
  end subroutine

  pure real(c_double) function limit(max_seconds)
    real(c_double), intent(in), optional :: max_seconds

    limit = 0
    if (present(max_seconds)) limit = max_seconds
  end function
end module
