! What goes into a solver and comes out of it: options, points and results.
module proxmesh_solver_values
  use, intrinsic :: iso_c_binding
  use proxmesh_c_constants
  use proxmesh_c_solver
  use proxmesh_c_sparse
  use proxmesh_errors
  use proxmesh_text
  implicit none
  private

  type, abstract, public :: solver_values
    type(c_ptr) :: handle = c_null_ptr
  contains
    generic :: set_option => set_option_text, set_option_integer, &
      set_option_int64, set_option_real
    generic :: get => get_integer, get_int64, get_real, get_text
    procedure :: get_option, set_start, get_solution, get_estimate, get_private
    procedure, private :: set_option_text, set_option_integer, &
      set_option_int64, set_option_real
    procedure, private :: get_integer, get_int64, get_real, get_text
  end type

contains

  subroutine set_option_text(self, name, value, stat, errmsg)
    class(solver_values), intent(in) :: self
    character(*), intent(in) :: name
    character(*), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_solver_set_option(self%handle, to_c(name), &
      to_c(value)), stat, errmsg)
  end subroutine

  subroutine set_option_integer(self, name, value, stat, errmsg)
    class(solver_values), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_solver_set_option_int(self%handle, to_c(name), &
      int(value, c_int64_t)), stat, errmsg)
  end subroutine

  subroutine set_option_int64(self, name, value, stat, errmsg)
    class(solver_values), intent(in) :: self
    character(*), intent(in) :: name
    integer(c_int64_t), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_solver_set_option_int(self%handle, to_c(name), &
      value), stat, errmsg)
  end subroutine

  subroutine set_option_real(self, name, value, stat, errmsg)
    class(solver_values), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_solver_set_option_double(self%handle, to_c(name), &
      value), stat, errmsg)
  end subroutine

  subroutine get_option(self, name, value, stat, errmsg)
    class(solver_values), intent(in) :: self
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: address
    integer :: status

    status = c_solver_get_option(self%handle, to_c(name), address)
    call report_text(status, address, value, stat, errmsg)
  end subroutine

  subroutine get_integer(self, name, value, stat, errmsg)
    class(solver_values), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: wide
    integer :: status

    status = c_solver_get_int(self%handle, to_c(name), wide)
    call report_narrowed(status, name, wide, value, stat, errmsg)
  end subroutine

  subroutine get_int64(self, name, value, stat, errmsg)
    class(solver_values), intent(in) :: self
    character(*), intent(in) :: name
    integer(c_int64_t), intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_solver_get_int(self%handle, to_c(name), value), stat, errmsg)
  end subroutine

  subroutine get_real(self, name, value, stat, errmsg)
    class(solver_values), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_solver_get_double(self%handle, to_c(name), value), stat, &
      errmsg)
  end subroutine

  subroutine get_text(self, name, value, stat, errmsg)
    class(solver_values), intent(in) :: self
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: address
    integer :: status

    status = c_solver_get_string(self%handle, to_c(name), address)
    call report_text(status, address, value, stat, errmsg)
  end subroutine

  subroutine set_start(self, x, agent, stat, errmsg)
    class(solver_values), intent(in) :: self
    real(c_double), intent(in) :: x(:)
    integer, intent(in), optional :: agent
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: which, status

    call c_agent(agent, which, status)
    if (status == PROXMESH_OK) then
      status = c_solver_set_start(self%handle, which, &
        size(x, kind=c_int64_t), x)
    end if
    call report(status, stat, errmsg)
  end subroutine

  subroutine get_solution(self, x, stat, errmsg)
    class(solver_values), intent(in) :: self
    real(c_double), intent(out) :: x(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_solver_get_solution(self%handle, size(x, kind=c_int64_t), &
      x), stat, errmsg)
  end subroutine

  subroutine get_estimate(self, agent, x, stat, errmsg)
    class(solver_values), intent(in) :: self
    integer, intent(in) :: agent
    real(c_double), intent(out) :: x(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: which, status

    call c_agent(agent, which, status)
    if (status == PROXMESH_OK) then
      status = c_solver_get_estimate(self%handle, which, &
        size(x, kind=c_int64_t), x)
    end if
    call report(status, stat, errmsg)
  end subroutine

  subroutine get_private(self, agent, values, stat, errmsg)
    class(solver_values), intent(in) :: self
    integer, intent(in) :: agent
    real(c_double), intent(out) :: values(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: which, status

    call c_agent(agent, which, status)
    if (status == PROXMESH_OK) then
      status = c_solver_get_private(self%handle, which, &
        size(values, kind=c_int64_t), values)
    end if
    call report(status, stat, errmsg)
  end subroutine
end module
