! The functions of zmq.h.
module proxmesh_c_zmq
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    function c_zmq_write_keys(path) &
      bind(c, name="proxmesh_zmq_write_keys") result(status)
      import
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t) :: status
    end function

    function c_zmq_create(links) &
      bind(c, name="proxmesh_zmq_create") result(status)
      import
      type(c_ptr), intent(out) :: links
      integer(c_int32_t) :: status
    end function

    subroutine c_zmq_destroy(links) &
      bind(c, name="proxmesh_zmq_destroy")
      import
      type(c_ptr), value :: links
    end subroutine

    function c_zmq_set_option(links, name, value) &
      bind(c, name="proxmesh_zmq_set_option") result(status)
      import
      type(c_ptr), value :: links
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: value(*)
      integer(c_int32_t) :: status
    end function

    function c_zmq_open(links) &
      bind(c, name="proxmesh_zmq_open") result(status)
      import
      type(c_ptr), value :: links
      integer(c_int32_t) :: status
    end function

    function c_zmq_run(links, peer, max_seconds) &
      bind(c, name="proxmesh_zmq_run") result(status)
      import
      type(c_ptr), value :: links
      type(c_ptr), value :: peer
      real(c_double), value :: max_seconds
      integer(c_int32_t) :: status
    end function

    function c_zmq_gather(links, job, agent, num_agents, text, max_seconds) &
      bind(c, name="proxmesh_zmq_gather") result(status)
      import
      type(c_ptr), value :: links
      character(kind=c_char), intent(in) :: job(*)
      integer(c_int32_t), value :: agent
      integer(c_int32_t), value :: num_agents
      character(kind=c_char), intent(in) :: text(*)
      real(c_double), value :: max_seconds
      integer(c_int32_t) :: status
    end function

    function c_zmq_get_gathered(links, agent, text) &
      bind(c, name="proxmesh_zmq_get_gathered") result(status)
      import
      type(c_ptr), value :: links
      integer(c_int32_t), value :: agent
      type(c_ptr), intent(out) :: text
      integer(c_int32_t) :: status
    end function

    function c_zmq_get_int(links, name, value) &
      bind(c, name="proxmesh_zmq_get_int") result(status)
      import
      type(c_ptr), value :: links
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(out) :: value
      integer(c_int32_t) :: status
    end function

    function c_zmq_get_string(links, name, value) &
      bind(c, name="proxmesh_zmq_get_string") result(status)
      import
      type(c_ptr), value :: links
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(out) :: value
      integer(c_int32_t) :: status
    end function

    function c_zmq_table_size(table, size) &
      bind(c, name="proxmesh_zmq_table_size") result(status)
      import
      integer(c_int32_t), value :: table
      integer(c_int32_t), intent(out) :: size
      integer(c_int32_t) :: status
    end function

    function c_zmq_table_get(table, index, field, text) &
      bind(c, name="proxmesh_zmq_table_get") result(status)
      import
      integer(c_int32_t), value :: table
      integer(c_int32_t), value :: index
      character(kind=c_char), intent(in) :: field(*)
      type(c_ptr), intent(out) :: text
      integer(c_int32_t) :: status
    end function
  end interface
end module
