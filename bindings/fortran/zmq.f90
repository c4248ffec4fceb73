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
    procedure :: create, destroy, set_option, open, gather, get_gathered
    ! stat is PROXMESH_RUNNING if max_seconds passes first.
    procedure :: run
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

  pure real(c_double) function c_max_seconds(max_seconds)
    real(c_double), intent(in), optional :: max_seconds

    c_max_seconds = 0
    if (present(max_seconds)) c_max_seconds = max_seconds
  end function
end module
