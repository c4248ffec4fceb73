! Runs a peer over ZeroMQ.
module proxmesh_zmq
  use, intrinsic :: iso_c_binding
  use proxmesh_c_constants
  use proxmesh_c_zmq
  use proxmesh_errors
  use proxmesh_peers
  use proxmesh_text
  implicit none
  private
  public :: proxmesh_write_keys, proxmesh_zmq_table_size, proxmesh_zmq_table_get

  type, public :: proxmesh_zmq_links
    type(c_ptr) :: handle = c_null_ptr
  contains
    generic :: get => get_integer, get_int64, get_text
    procedure :: create, destroy, set_option, open, run, gather, get_gathered
    procedure, private :: get_integer, get_int64, get_text
  end type

contains

  subroutine proxmesh_write_keys(path, stat, errmsg)
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_zmq_write_keys(to_c(path)), stat, errmsg)
  end subroutine

  subroutine create(self, stat, errmsg)
    class(proxmesh_zmq_links), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: status

    status = c_zmq_create(self%handle)
    call report_created(status, self%handle, stat, errmsg)
  end subroutine

  subroutine destroy(self)
    class(proxmesh_zmq_links), intent(inout) :: self

    call c_zmq_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine set_option(self, name, value, stat, errmsg)
    class(proxmesh_zmq_links), intent(in) :: self
    character(*), intent(in) :: name, value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_zmq_set_option(self%handle, to_c(name), to_c(value)), stat, &
      errmsg)
  end subroutine

  subroutine open(self, stat, errmsg)
    class(proxmesh_zmq_links), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_zmq_open(self%handle), stat, errmsg)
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

  subroutine get_gathered(self, agent, text, stat, errmsg)
    class(proxmesh_zmq_links), intent(in) :: self
    integer, intent(in) :: agent
    character(:), allocatable, intent(out) :: text
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: address
    integer :: which, status

    address = c_null_ptr
    call c_agent(agent, which, status)
    if (status == PROXMESH_OK) then
      status = c_zmq_get_gathered(self%handle, which, address)
    end if
    call report_text(status, address, text, stat, errmsg)
  end subroutine

  subroutine get_integer(self, name, value, stat, errmsg)
    class(proxmesh_zmq_links), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: wide
    integer :: status

    status = c_zmq_get_int(self%handle, to_c(name), wide)
    call report_narrowed(status, name, wide, value, stat, errmsg)
  end subroutine

  subroutine get_int64(self, name, value, stat, errmsg)
    class(proxmesh_zmq_links), intent(in) :: self
    character(*), intent(in) :: name
    integer(c_int64_t), intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_zmq_get_int(self%handle, to_c(name), value), stat, errmsg)
  end subroutine

  subroutine get_text(self, name, value, stat, errmsg)
    class(proxmesh_zmq_links), intent(in) :: self
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: address
    integer :: status

    status = c_zmq_get_string(self%handle, to_c(name), address)
    call report_text(status, address, value, stat, errmsg)
  end subroutine

  subroutine proxmesh_zmq_table_size(table, size, stat, errmsg)
    integer, intent(in) :: table
    integer, intent(out) :: size
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_zmq_table_size(table, size), stat, errmsg)
  end subroutine

  subroutine proxmesh_zmq_table_get(table, index, field, text, stat, errmsg)
    integer, intent(in) :: table, index
    character(*), intent(in) :: field
    character(:), allocatable, intent(out) :: text
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: address
    integer :: status

    status = c_zmq_table_get(table, index - 1, to_c(field), address)
    call report_text(status, address, text, stat, errmsg)
  end subroutine
end module
