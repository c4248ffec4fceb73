! The functions of peer.h.
module proxmesh_c_peer
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    function c_peer_create(problem, agent, peer) &
      bind(c, name="proxmesh_peer_create") result(status)
      import
      type(c_ptr), value :: problem
      integer(c_int32_t), value :: agent
      type(c_ptr), intent(out) :: peer
      integer(c_int32_t) :: status
    end function

    subroutine c_peer_destroy(peer) &
      bind(c, name="proxmesh_peer_destroy")
      import
      type(c_ptr), value :: peer
    end subroutine

    function c_peer_set_option(peer, name, value) &
      bind(c, name="proxmesh_peer_set_option") result(status)
      import
      type(c_ptr), value :: peer
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: value(*)
      integer(c_int32_t) :: status
    end function

    function c_peer_set_option_int(peer, name, value) &
      bind(c, name="proxmesh_peer_set_option_int") result(status)
      import
      type(c_ptr), value :: peer
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: value
      integer(c_int32_t) :: status
    end function

    function c_peer_set_option_double(peer, name, value) &
      bind(c, name="proxmesh_peer_set_option_double") result(status)
      import
      type(c_ptr), value :: peer
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
      integer(c_int32_t) :: status
    end function

    function c_peer_get_option(peer, name, value) &
      bind(c, name="proxmesh_peer_get_option") result(status)
      import
      type(c_ptr), value :: peer
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(out) :: value
      integer(c_int32_t) :: status
    end function

    function c_peer_set_start(peer, n, x) &
      bind(c, name="proxmesh_peer_set_start") result(status)
      import
      type(c_ptr), value :: peer
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      integer(c_int32_t) :: status
    end function

    function c_peer_set_fact(peer, name, value) &
      bind(c, name="proxmesh_peer_set_fact") result(status)
      import
      type(c_ptr), value :: peer
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: value(*)
      integer(c_int32_t) :: status
    end function

    function c_peer_set_log_callback(peer, callback, user_data, release) &
      bind(c, name="proxmesh_peer_set_log_callback") result(status)
      import
      type(c_ptr), value :: peer
      type(c_funptr), value :: callback
      type(c_ptr), value :: user_data
      type(c_funptr), value :: release
      integer(c_int32_t) :: status
    end function

    function c_peer_receive(peer, now, size, bytes, sender) &
      bind(c, name="proxmesh_peer_receive") result(status)
      import
      type(c_ptr), value :: peer
      real(c_double), value :: now
      integer(c_int64_t), value :: size
      type(c_ptr), value :: bytes
      integer(c_int32_t), intent(out) :: sender
      integer(c_int32_t) :: status
    end function

    function c_peer_poll(peer, now, next_time, evaluation_due) &
      bind(c, name="proxmesh_peer_poll") result(status)
      import
      type(c_ptr), value :: peer
      real(c_double), value :: now
      real(c_double), intent(out) :: next_time
      integer(c_int32_t), intent(out) :: evaluation_due
      integer(c_int32_t) :: status
    end function

    function c_peer_take_message(peer, recipient, size, bytes) &
      bind(c, name="proxmesh_peer_take_message") result(status)
      import
      type(c_ptr), value :: peer
      integer(c_int32_t), intent(out) :: recipient
      integer(c_int64_t), intent(out) :: size
      type(c_ptr), intent(out) :: bytes
      integer(c_int32_t) :: status
    end function

    function c_peer_get_message_for(peer, recipient, size, bytes) &
      bind(c, name="proxmesh_peer_get_message_for") result(status)
      import
      type(c_ptr), value :: peer
      integer(c_int32_t), value :: recipient
      integer(c_int64_t), intent(out) :: size
      type(c_ptr), intent(out) :: bytes
      integer(c_int32_t) :: status
    end function

    function c_peer_evaluate(peer) &
      bind(c, name="proxmesh_peer_evaluate") result(status)
      import
      type(c_ptr), value :: peer
      integer(c_int32_t) :: status
    end function

    function c_peer_relay(peer, now) &
      bind(c, name="proxmesh_peer_relay") result(status)
      import
      type(c_ptr), value :: peer
      real(c_double), value :: now
      integer(c_int32_t) :: status
    end function

    function c_peer_request_stop(peer) &
      bind(c, name="proxmesh_peer_request_stop") result(status)
      import
      type(c_ptr), value :: peer
      integer(c_int32_t) :: status
    end function

    function c_peer_abort(peer, reason) &
      bind(c, name="proxmesh_peer_abort") result(status)
      import
      type(c_ptr), value :: peer
      character(kind=c_char), intent(in) :: reason(*)
      integer(c_int32_t) :: status
    end function

    function c_peer_get_int(peer, name, value) &
      bind(c, name="proxmesh_peer_get_int") result(status)
      import
      type(c_ptr), value :: peer
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(out) :: value
      integer(c_int32_t) :: status
    end function

    function c_peer_get_double(peer, name, value) &
      bind(c, name="proxmesh_peer_get_double") result(status)
      import
      type(c_ptr), value :: peer
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(out) :: value
      integer(c_int32_t) :: status
    end function

    function c_peer_get_string(peer, name, value) &
      bind(c, name="proxmesh_peer_get_string") result(status)
      import
      type(c_ptr), value :: peer
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(out) :: value
      integer(c_int32_t) :: status
    end function

    function c_peer_get_solution(peer, n, x) &
      bind(c, name="proxmesh_peer_get_solution") result(status)
      import
      type(c_ptr), value :: peer
      integer(c_int64_t), value :: n
      real(c_double), intent(out) :: x(*)
      integer(c_int32_t) :: status
    end function
  end interface
end module
