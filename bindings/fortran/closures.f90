! The user data behind each registration: Fortran procedures and their context.
module proxmesh_closures
  use, intrinsic :: iso_c_binding
  use proxmesh_c
  implicit none
  private
  public :: closure, new_closure, closure_at, closure_release, free_closure

  type :: closure
    type(c_funptr) :: main
    type(c_funptr) :: second = c_null_funptr
    class(*), pointer :: context => null()
    ! What a callback receives when it was registered without a context.
    logical :: no_context = .true.
    ! What a callback handed to the library.
    character(kind=c_char), allocatable :: text(:)
  end type

contains

  ! The library frees it through closure_release, even if registration fails.
  type(c_ptr) function new_closure(main, context, second)
    type(c_funptr), intent(in) :: main
    class(*), target, optional :: context
    type(c_funptr), intent(in), optional :: second
    type(closure), pointer :: self

    allocate (self)
    self%main = main
    if (present(second)) self%second = second
    self%context => self%no_context
    if (present(context)) self%context => context
    new_closure = c_loc(self)
  end function

  function closure_at(user_data) result(self)
    type(c_ptr), intent(in) :: user_data
    type(closure), pointer :: self

    call c_f_pointer(user_data, self)
  end function

  type(c_funptr) function closure_release()
    procedure(c_release_fn), pointer :: trampoline

    trampoline => free_closure
    closure_release = c_funloc(trampoline)
  end function

  subroutine free_closure(user_data) bind(c, name="")
    type(c_ptr), value :: user_data
    type(closure), pointer :: self

    self => closure_at(user_data)
    deallocate (self)
  end subroutine
end module
