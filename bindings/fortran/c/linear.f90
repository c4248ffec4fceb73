! The functions of linear.h.
module proxmesh_c_linear
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    function c_linear_create(model) &
      bind(c, name="proxmesh_linear_create") result(status)
      import
      type(c_ptr), intent(out) :: model
      integer(c_int32_t) :: status
    end function

    subroutine c_linear_destroy(model) &
      bind(c, name="proxmesh_linear_destroy")
      import
      type(c_ptr), value :: model
    end subroutine

    function c_linear_set_option(model, name, value) &
      bind(c, name="proxmesh_linear_set_option") result(status)
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: value(*)
      integer(c_int32_t) :: status
    end function

    function c_linear_keep_agents(model, num_agents, first, count) &
      bind(c, name="proxmesh_linear_keep_agents") result(status)
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: num_agents
      integer(c_int32_t), value :: first
      integer(c_int32_t), value :: count
      integer(c_int32_t) :: status
    end function

    function c_linear_read(model, path) &
      bind(c, name="proxmesh_linear_read") result(status)
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t) :: status
    end function

    function c_linear_read_test(model, path, training) &
      bind(c, name="proxmesh_linear_read_test") result(status)
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), value :: training
      integer(c_int32_t) :: status
    end function

    function c_linear_set_dense(model, rows, features, values, labels) &
      bind(c, name="proxmesh_linear_set_dense") result(status)
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: rows
      integer(c_int64_t), value :: features
      real(c_double), intent(in) :: values(*)
      real(c_double), intent(in), optional :: labels(*)
      integer(c_int32_t) :: status
    end function

    function c_linear_set_sparse(model, rows, features, row_starts, columns, &
      values, labels) &
      bind(c, name="proxmesh_linear_set_sparse") result(status)
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: rows
      integer(c_int64_t), value :: features
      integer(c_int64_t), intent(in) :: row_starts(*)
      integer(c_int32_t), intent(in) :: columns(*)
      real(c_double), intent(in) :: values(*)
      real(c_double), intent(in), optional :: labels(*)
      integer(c_int32_t) :: status
    end function

    function c_linear_set_names(model, names) &
      bind(c, name="proxmesh_linear_set_names") result(status)
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: names(*)
      integer(c_int32_t) :: status
    end function

    function c_linear_pool_columns(pool, site, columns) &
      bind(c, name="proxmesh_linear_pool_columns") result(status)
      import
      type(c_ptr), value :: pool
      character(kind=c_char), intent(in) :: site(*)
      character(kind=c_char), intent(in) :: columns(*)
      integer(c_int32_t) :: status
    end function

    function c_linear_set_columns(model, columns) &
      bind(c, name="proxmesh_linear_set_columns") result(status)
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: columns(*)
      integer(c_int32_t) :: status
    end function

    function c_linear_get_int(model, name, value) &
      bind(c, name="proxmesh_linear_get_int") result(status)
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(out) :: value
      integer(c_int32_t) :: status
    end function

    function c_linear_get_string(model, name, value) &
      bind(c, name="proxmesh_linear_get_string") result(status)
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(out) :: value
      integer(c_int32_t) :: status
    end function

    function c_linear_attach(model, problem) &
      bind(c, name="proxmesh_linear_attach") result(status)
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: problem
      integer(c_int32_t) :: status
    end function

    function c_linear_attach_agent(model, problem, agent, total_rows) &
      bind(c, name="proxmesh_linear_attach_agent") result(status)
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: problem
      integer(c_int32_t), value :: agent
      integer(c_int64_t), value :: total_rows
      integer(c_int32_t) :: status
    end function

    function c_linear_score(model, n, x, mean_loss, accuracy) &
      bind(c, name="proxmesh_linear_score") result(status)
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      real(c_double), intent(out), optional :: mean_loss
      real(c_double), intent(out), optional :: accuracy
      integer(c_int32_t) :: status
    end function

    function c_linear_set_solution(model, n, x) &
      bind(c, name="proxmesh_linear_set_solution") result(status)
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: n
      real(c_double), intent(in) :: x(*)
      integer(c_int32_t) :: status
    end function

    function c_linear_get_coefficients(model, n, coefficients) &
      bind(c, name="proxmesh_linear_get_coefficients") result(status)
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: n
      real(c_double), intent(out) :: coefficients(*)
      integer(c_int32_t) :: status
    end function

    function c_linear_set_model(model, text) &
      bind(c, name="proxmesh_linear_set_model") result(status)
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: text(*)
      integer(c_int32_t) :: status
    end function

    function c_linear_predict(model, rows, predictions, probabilities) &
      bind(c, name="proxmesh_linear_predict") result(status)
      import
      type(c_ptr), value :: model
      integer(c_int64_t), value :: rows
      real(c_double), intent(out), optional :: predictions(*)
      real(c_double), intent(out), optional :: probabilities(*)
      integer(c_int32_t) :: status
    end function

    function c_linear_read_graph(path, direction, graph) &
      bind(c, name="proxmesh_linear_read_graph") result(status)
      import
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t), value :: direction
      type(c_ptr), intent(out) :: graph
      integer(c_int32_t) :: status
    end function

    function c_linear_read_graph_columns(path, columns, direction, graph) &
      bind(c, name="proxmesh_linear_read_graph_columns") result(status)
      import
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: columns(*)
      integer(c_int32_t), value :: direction
      type(c_ptr), intent(out) :: graph
      integer(c_int32_t) :: status
    end function

    function c_linear_table_size(table, size) &
      bind(c, name="proxmesh_linear_table_size") result(status)
      import
      integer(c_int32_t), value :: table
      integer(c_int32_t), intent(out) :: size
      integer(c_int32_t) :: status
    end function

    function c_linear_table_get(table, index, field, text) &
      bind(c, name="proxmesh_linear_table_get") result(status)
      import
      integer(c_int32_t), value :: table
      integer(c_int32_t), value :: index
      character(kind=c_char), intent(in) :: field(*)
      type(c_ptr), intent(out) :: text
      integer(c_int32_t) :: status
    end function
  end interface
end module
