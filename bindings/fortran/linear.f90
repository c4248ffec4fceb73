! Losses of linear models, and the readers of data and graph files: linear.h.
module proxmesh_linear
  use, intrinsic :: iso_c_binding
  use proxmesh_c_constants
  use proxmesh_c_linear
  use proxmesh_errors
  use proxmesh_graphs
  use proxmesh_problems
  use proxmesh_text
  implicit none
  private
  public :: proxmesh_linear_read_graph, proxmesh_linear_read_graph_columns
  public :: proxmesh_linear_table_size, proxmesh_linear_table_get

  type, public :: proxmesh_linear_model
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, destroy, set_option, keep_agents, read, read_test
    procedure :: set_dense, attach, attach_agent, score
    procedure :: set_names, pool_columns, set_columns
    procedure :: set_solution, get_coefficients, set_model, predict
    generic :: set_sparse => set_sparse_integer, set_sparse_int64
    generic :: get => get_integer, get_int64, get_text
    procedure, private :: set_sparse_integer, set_sparse_int64
    procedure, private :: get_integer, get_int64, get_text
  end type

contains

  subroutine create(self, stat, errmsg)
    class(proxmesh_linear_model), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: status

    status = c_linear_create(self%handle)
    call report_created(status, self%handle, stat, errmsg)
  end subroutine

  subroutine destroy(self)
    class(proxmesh_linear_model), intent(inout) :: self

    call c_linear_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine set_option(self, name, value, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    character(*), intent(in) :: name, value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_set_option(self%handle, to_c(name), to_c(value)), &
      stat, errmsg)
  end subroutine

  ! Makes the reader keep only the rows of the agents first to last.
  subroutine keep_agents(self, num_agents, first, last, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    integer, intent(in) :: num_agents, first, last
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: status

    status = PROXMESH_OK
    call require_indices("first", [first], status)
    if (status == PROXMESH_OK) then
      status = c_linear_keep_agents(self%handle, num_agents, first - 1, &
        last - first + 1)
    end if
    call report(status, stat, errmsg)
  end subroutine

  subroutine read(self, path, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_read(self%handle, to_c(path)), &
      stat, errmsg)
  end subroutine

  subroutine read_test(self, path, training, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    character(*), intent(in) :: path
    type(proxmesh_linear_model), intent(in) :: training
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_read_test(self%handle, to_c(path), training%handle), &
      stat, errmsg)
  end subroutine

  subroutine set_names(self, names, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    character(*), intent(in) :: names
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_set_names(self%handle, &
      to_c(names)), stat, errmsg)
  end subroutine

  ! values(row, feature). Rows to predict need no labels.
  subroutine set_dense(self, values, labels, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    real(c_double), intent(in) :: values(:, :)
    real(c_double), intent(in), optional :: labels(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: status

    status = PROXMESH_OK
    if (present(labels)) then
      call require_size("labels", size(labels), size(values, 1), status)
    end if
    if (status == PROXMESH_OK) then
      status = c_linear_set_dense(self%handle, size(values, 1, c_int64_t), &
        size(values, 2, c_int64_t), values, labels)
    end if
    call report(status, stat, errmsg)
  end subroutine

  ! Row r is entries row_starts(r) to row_starts(r + 1) - 1, counted from 1.
  subroutine set_sparse_int64(self, features, row_starts, columns, values, &
    labels, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    integer, intent(in) :: features, columns(:)
    integer(c_int64_t), intent(in) :: row_starts(:)
    real(c_double), intent(in) :: values(:)
    real(c_double), intent(in), optional :: labels(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: status

    status = PROXMESH_OK
    if (present(labels)) then
      call require_size("row_starts", size(row_starts), size(labels) + 1, &
        status)
    end if
    call require(minval(row_starts) == 1, "row_starts must begin at 1", status)
    call require(maxval(row_starts) - 1 <= min(size(columns, kind=c_int64_t), &
      size(values, kind=c_int64_t)), &
      "row_starts reaches past the end of columns or values", status)
    if (status == PROXMESH_OK) then
      call require_indices("columns", columns(:maxval(row_starts) - 1), status)
    end if
    if (status == PROXMESH_OK) then
      status = c_linear_set_sparse(self%handle, &
        size(row_starts, kind=c_int64_t) - 1, int(features, c_int64_t), &
        row_starts - 1, columns - 1, values, labels)
    end if
    call report(status, stat, errmsg)
  end subroutine

  subroutine set_sparse_integer(self, features, row_starts, columns, values, &
    labels, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    integer, intent(in) :: features, row_starts(:), columns(:)
    real(c_double), intent(in) :: values(:)
    real(c_double), intent(in), optional :: labels(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call self%set_sparse(features, int(row_starts, c_int64_t), columns, &
      values, labels, stat, errmsg)
  end subroutine

  subroutine pool_columns(self, site, columns, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    character(*), intent(in) :: site, columns
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_pool_columns(self%handle, &
      to_c(site), to_c(columns)), stat, errmsg)
  end subroutine

  subroutine set_columns(self, columns, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    character(*), intent(in) :: columns
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_set_columns(self%handle, &
      to_c(columns)), stat, errmsg)
  end subroutine

  subroutine get_integer(self, name, value, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    character(*), intent(in) :: name
    integer, intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: wide
    integer :: status

    status = c_linear_get_int(self%handle, to_c(name), wide)
    call report_narrowed(status, name, wide, value, stat, errmsg)
  end subroutine

  subroutine get_int64(self, name, value, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    character(*), intent(in) :: name
    integer(c_int64_t), intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_get_int(self%handle, to_c(name), value), stat, errmsg)
  end subroutine

  subroutine get_text(self, name, value, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: address
    integer :: status

    status = c_linear_get_string(self%handle, to_c(name), address)
    call report_text(status, address, value, stat, errmsg)
  end subroutine

  subroutine attach(self, problem, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    type(proxmesh_problem), intent(in) :: problem
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_attach(self%handle, problem%handle), stat, errmsg)
  end subroutine

  subroutine attach_agent(self, problem, agent, total_rows, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    type(proxmesh_problem), intent(in) :: problem
    integer, intent(in) :: agent
    integer(c_int64_t), intent(in) :: total_rows
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: which, status

    call c_agent(agent, which, status)
    if (status == PROXMESH_OK) then
      status = c_linear_attach_agent(self%handle, problem%handle, which, &
        total_rows)
    end if
    call report(status, stat, errmsg)
  end subroutine

  subroutine score(self, x, mean_loss, accuracy, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    real(c_double), intent(in) :: x(:)
    real(c_double), intent(out), optional :: mean_loss, accuracy
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_score(self%handle, size(x, kind=c_int64_t), x, &
      mean_loss, accuracy), stat, errmsg)
  end subroutine

  subroutine set_solution(self, x, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    real(c_double), intent(in) :: x(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_set_solution(self%handle, &
      size(x, kind=c_int64_t), x), stat, errmsg)
  end subroutine

  subroutine get_coefficients(self, coefficients, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    real(c_double), intent(out) :: coefficients(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_get_coefficients(self%handle, &
      size(coefficients, kind=c_int64_t), coefficients), stat, errmsg)
  end subroutine

  subroutine set_model(self, text, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    character(*), intent(in) :: text
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_set_model(self%handle, &
      to_c(text)), stat, errmsg)
  end subroutine

  subroutine predict(self, predictions, probabilities, stat, errmsg)
    class(proxmesh_linear_model), intent(in) :: self
    real(c_double), intent(out) :: predictions(:)
    real(c_double), intent(out), optional :: probabilities(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: status

    status = PROXMESH_OK
    if (present(probabilities)) then
      call require_size("probabilities", size(probabilities), &
        size(predictions), status)
    end if
    if (status == PROXMESH_OK) then
      status = c_linear_predict(self%handle, &
        size(predictions, kind=c_int64_t), predictions, probabilities)
    end if
    call report(status, stat, errmsg)
  end subroutine

  subroutine proxmesh_linear_read_graph(path, graph, directed, stat, errmsg)
    character(*), intent(in) :: path
    type(proxmesh_graph), intent(out) :: graph
    logical, intent(in), optional :: directed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: status

    status = c_linear_read_graph(to_c(path), c_direction(directed), &
      graph%handle)
    call report_created(status, graph%handle, stat, errmsg)
  end subroutine

  subroutine proxmesh_linear_read_graph_columns(path, columns, graph, &
    directed, stat, errmsg)
    character(*), intent(in) :: path, columns
    type(proxmesh_graph), intent(out) :: graph
    logical, intent(in), optional :: directed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer :: status

    status = c_linear_read_graph_columns(to_c(path), to_c(columns), &
      c_direction(directed), graph%handle)
    call report_created(status, graph%handle, stat, errmsg)
  end subroutine

  subroutine proxmesh_linear_table_size(table, size, stat, errmsg)
    integer, intent(in) :: table
    integer, intent(out) :: size
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(c_linear_table_size(table, size), stat, errmsg)
  end subroutine

  subroutine proxmesh_linear_table_get(table, index, field, text, stat, errmsg)
    integer, intent(in) :: table, index
    character(*), intent(in) :: field
    character(:), allocatable, intent(out) :: text
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: address
    integer :: status

    status = c_linear_table_get(table, index - 1, to_c(field), address)
    call report_text(status, address, text, stat, errmsg)
  end subroutine
end module
