! A sequence of graphs. Agents count from 1, and rounds from 0.
module proxmesh_graphs
  use, intrinsic :: iso_c_binding
  use proxmesh_c
  use proxmesh_closures
  use proxmesh_errors
  use proxmesh_text
  implicit none
  private
  ! The callback describes the round by one call of links%add_round.
  public :: proxmesh_round_fn, c_directed

  type, public :: proxmesh_graph
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, create_named, create_grid, create_random_periodic
    procedure :: create_link_failures, create_callback, destroy
    procedure :: add_round, set_weight_rule, declare_connectivity, validate
    procedure :: get_round
    ! The labels are one a line, or empty.
    procedure :: set_source, get_source
    generic :: get => get_int, get_int64, get_double
    procedure, private :: get_int, get_int64, get_double
  end type

  include "generated/graphs_callbacks.inc"

contains

  include "generated/graphs.inc"

  integer function c_directed(directed)
    logical, intent(in), optional :: directed

    c_directed = PROXMESH_UNDIRECTED
    if (present(directed)) then
      if (directed) c_directed = PROXMESH_DIRECTED
    end if
  end function

  integer(c_int64_t) function c_seed(seed)
    integer, intent(in), optional :: seed

    c_seed = 0
    if (present(seed)) c_seed = seed
  end function

  subroutine get_source(self, source, labels, stat, errmsg)
    class(proxmesh_graph), intent(in) :: self
    character(:), allocatable, intent(out) :: source, labels
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: source_address, labels_address
    integer :: status

    status = c_graph_get_source(self%handle, source_address, labels_address)
    labels = ""
    if (status == PROXMESH_OK) call from_c_pointer(labels_address, labels)
    call report_text(status, source_address, source, stat, errmsg)
  end subroutine

  subroutine get_round(self, round, from, to, weights, stat, errmsg)
    class(proxmesh_graph), intent(in) :: self
    integer, intent(in) :: round
    integer, allocatable, intent(out) :: from(:), to(:)
    real(c_double), allocatable, intent(out) :: weights(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: num_links, filled
    integer :: status

    status = c_graph_get_round(self%handle, int(round, c_int64_t), &
      0_c_int64_t, num_links)
    if (status == PROXMESH_OK) then
      allocate (from(num_links), to(num_links), weights(num_links))
      status = c_graph_get_round(self%handle, int(round, c_int64_t), &
        num_links, filled, from, to, weights)
      from = from + 1
      to = to + 1
    end if
    call report(status, stat, errmsg)
  end subroutine
end module
