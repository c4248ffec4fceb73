! The version, and the tables of names.
module proxmesh_library
  use, intrinsic :: iso_c_binding
  use proxmesh_c
  use proxmesh_errors
  use proxmesh_text
  implicit none
  private
  public :: proxmesh_version, proxmesh_table_size, proxmesh_table_get

contains

  include "generated/library.inc"

  function proxmesh_version() result(version)
    character(:), allocatable :: version

    call from_c_pointer(c_version(), version)
  end function
end module
