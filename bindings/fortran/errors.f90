! Statuses and messages, and the checks that only the Fortran side can make.
! A check leaves a status alone that is already a failure.
module proxmesh_errors
  use, intrinsic :: iso_c_binding
  use proxmesh_c
  use proxmesh_text
  implicit none
  private
  public :: proxmesh_status_name, proxmesh_last_error, proxmesh_set_last_error
  public :: report, report_created, report_text, report_narrowed
  public :: require, require_size, require_length, require_indices, c_agent

contains

  function proxmesh_status_name(status) result(name)
    integer, intent(in) :: status
    character(:), allocatable :: name

    call from_c_pointer(c_status_name(status), name)
  end function

  function proxmesh_last_error() result(message)
    character(:), allocatable :: message

    call fetch_message(message)
  end function

  subroutine proxmesh_set_last_error(message)
    character(*), intent(in) :: message

    call c_set_last_error(to_c(message))
  end subroutine

  subroutine fetch_message(message)
    character(:), allocatable, intent(out) :: message

    call from_c_pointer(c_last_error(), message)
    if (numbers(message, "agent ") .or. numbers(message, "agents ") .or. &
      numbers(message, "coordinate ")) then
      message = message//" (this message counts from 0)"
    end if
  end subroutine

  ! Whether a digit follows the noun somewhere in the message.
  pure logical function numbers(message, noun)
    character(*), intent(in) :: message, noun
    integer :: digit

    numbers = any([(index(message, noun//trim(decimal(digit))) > 0, &
      digit=0, 9)])
  end function

  ! Ends every call as ALLOCATE would: an error that nobody asked about stops
  ! the program, and errmsg changes only if there is something to say.
  subroutine report(status, stat, errmsg)
    integer, intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: message

    if (present(stat)) stat = status
    if (status == PROXMESH_OK .or. status == PROXMESH_RUNNING) return
    call fetch_message(message)
    if (present(errmsg)) errmsg = message
    if (status < 0 .and. .not. present(stat)) error stop "proxmesh: "//message
  end subroutine

  subroutine report_created(status, handle, stat, errmsg)
    integer, intent(in) :: status
    type(c_ptr), intent(inout) :: handle
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    if (status /= PROXMESH_OK) handle = c_null_ptr
    call report(status, stat, errmsg)
  end subroutine

  subroutine report_text(status, address, text, stat, errmsg)
    integer, intent(in) :: status
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    text = ""
    if (status == PROXMESH_OK) call from_c_pointer(address, text)
    call report(status, stat, errmsg)
  end subroutine

  ! Hands a 64-bit result to a default integer, if it fits.
  subroutine report_narrowed(status, name, wide, value, stat, errmsg)
    integer, value :: status
    character(*), intent(in) :: name
    integer(c_int64_t), intent(in) :: wide
    integer, intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    if (status == PROXMESH_OK) then
      call require(abs(wide) <= huge(value), &
        trim(name)//" needs an integer(int64) variable", status)
    end if
    if (status == PROXMESH_OK) value = int(wide)
    call report(status, stat, errmsg)
  end subroutine

  subroutine require(condition, message, status)
    logical, intent(in) :: condition
    character(*), intent(in) :: message
    integer, intent(inout) :: status

    if (condition .or. status /= PROXMESH_OK) return
    call proxmesh_set_last_error(message)
    status = PROXMESH_ERROR_ARGUMENT
  end subroutine

  subroutine require_size(name, actual, expected, status)
    character(*), intent(in) :: name
    integer, intent(in) :: actual, expected
    integer, intent(inout) :: status

    if (actual == expected) return
    call require(.false., name//" has "//trim(decimal(actual))// &
      " elements, but needs "//decimal(expected), status)
  end subroutine

  subroutine require_length(name, array, length, status)
    character(*), intent(in) :: name
    real(c_double), intent(in), optional :: array(:)
    integer(c_int64_t), intent(in) :: length
    integer, intent(inout) :: status

    if (.not. present(array)) return
    call require_size(name, size(array), int(length), status)
  end subroutine

  subroutine require_indices(name, indices, status)
    character(*), intent(in) :: name
    integer, intent(in) :: indices(:)
    integer, intent(inout) :: status

    if (all(indices >= 1)) return
    call require(.false., name//" counts from 1, so it cannot be "// &
      decimal(minval(indices)), status)
  end subroutine

  ! Starts a status. Unchecked, agent 0 would turn into PROXMESH_ALL_AGENTS.
  subroutine c_agent(agent, which, status)
    integer, intent(in), optional :: agent
    integer(c_int32_t), intent(out) :: which
    integer, intent(out) :: status

    status = PROXMESH_OK
    which = PROXMESH_ALL_AGENTS
    if (.not. present(agent)) return
    call require_indices("agent", [agent], status)
    if (status == PROXMESH_OK) which = agent - 1
  end subroutine
end module
