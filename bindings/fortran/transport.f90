! The callbacks of a transport, and the C entries that lead to them.
module proxmesh_transport
  use, intrinsic :: iso_c_binding
  use proxmesh_c
  use proxmesh_closures
  use proxmesh_text
  implicit none
  private
  public :: proxmesh_exchange_fn, proxmesh_abort_fn, call_exchange, call_abort

  ! What passes between this process and one peer. An empty array is no message.
  type, public :: proxmesh_message
    integer :: peer
    integer(c_int8_t), pointer, contiguous :: send(:), receive(:)
  end type

  abstract interface
    ! Returns one of the PROXMESH_EXCHANGE codes.
    integer function proxmesh_exchange_fn(round, messages, timeout_seconds, &
      culprit, notice, context)
      import
      integer(c_int64_t), intent(in) :: round
      type(proxmesh_message), intent(inout) :: messages(:)
      real(c_double), intent(in) :: timeout_seconds
      integer, intent(inout) :: culprit
      character(*), intent(inout) :: notice
      class(*), intent(inout) :: context
    end function

    subroutine proxmesh_abort_fn(notice, context)
      character(*), intent(in) :: notice
      class(*), intent(inout) :: context
    end subroutine
  end interface

  integer(c_int8_t), target :: no_bytes(0)

contains

  include "generated/transport.inc"

  function bytes_at(address, length) result(bytes)
    type(c_ptr), intent(in) :: address
    integer(c_int64_t), intent(in) :: length
    integer(c_int8_t), pointer, contiguous :: bytes(:)

    bytes => no_bytes
    if (length > 0) call c_f_pointer(address, bytes, [length])
  end function

  function call_exchange(user_data, round, num_peers, peers, send_buffers, &
    send_sizes, receive_buffers, receive_sizes, timeout_seconds, culprit, &
    notice) bind(c, name="") result(status)
    type(c_ptr), value :: user_data
    integer(c_int64_t), value :: round
    integer(c_int32_t), value :: num_peers
    integer(c_int32_t), intent(in) :: peers(*)
    type(c_ptr), intent(in) :: send_buffers(*), receive_buffers(*)
    integer(c_int64_t), intent(in) :: send_sizes(*), receive_sizes(*)
    real(c_double), value :: timeout_seconds
    integer(c_int32_t), intent(inout), optional :: culprit
    character(kind=c_char), intent(inout) :: notice(*)
    integer(c_int32_t) :: status
    type(closure), pointer :: self
    procedure(proxmesh_exchange_fn), pointer :: exchange
    type(proxmesh_message) :: messages(num_peers)
    character(PROXMESH_NOTICE_SIZE - 1) :: text
    integer :: k

    do k = 1, num_peers
      messages(k)%peer = peers(k)
      messages(k)%send => bytes_at(send_buffers(k), send_sizes(k))
      messages(k)%receive => bytes_at(receive_buffers(k), receive_sizes(k))
    end do
    self => closure_at(user_data)
    call c_f_procpointer(self%main, exchange)
    text = ""
    status = exchange(round, messages, timeout_seconds, culprit, text, &
      self%context)
    if (status == PROXMESH_EXCHANGE_OK) return
    notice(:len_trim(text) + 1) = transfer(to_c(text), [c_null_char])
  end function
end module
