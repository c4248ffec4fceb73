! The functions of proxmesh.h on a graph.
module proxmesh_c_graph
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    function c_graph_create(num_agents, direction, graph) &
      bind(c, name="proxmesh_graph_create") result(status)
      import
      integer(c_int32_t), value :: num_agents
      integer(c_int32_t), value :: direction
      type(c_ptr), intent(out) :: graph
      integer(c_int32_t) :: status
    end function

    function c_graph_add_round(graph, num_links, from, to, weights) &
      bind(c, name="proxmesh_graph_add_round") result(status)
      import
      type(c_ptr), value :: graph
      integer(c_int64_t), value :: num_links
      integer(c_int32_t), intent(in) :: from(*)
      integer(c_int32_t), intent(in) :: to(*)
      real(c_double), intent(in), optional :: weights(*)
      integer(c_int32_t) :: status
    end function

    function c_graph_create_named(name, num_agents, seed, graph) &
      bind(c, name="proxmesh_graph_create_named") result(status)
      import
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), value :: num_agents
      integer(c_int64_t), value :: seed
      type(c_ptr), intent(out) :: graph
      integer(c_int32_t) :: status
    end function

    function c_graph_create_grid(rows, columns, graph) &
      bind(c, name="proxmesh_graph_create_grid") result(status)
      import
      integer(c_int32_t), value :: rows
      integer(c_int32_t), value :: columns
      type(c_ptr), intent(out) :: graph
      integer(c_int32_t) :: status
    end function

    function c_graph_create_random_periodic(num_agents, period, seed, graph) &
      bind(c, name="proxmesh_graph_create_random_periodic") result(status)
      import
      integer(c_int32_t), value :: num_agents
      integer(c_int32_t), value :: period
      integer(c_int64_t), value :: seed
      type(c_ptr), intent(out) :: graph
      integer(c_int32_t) :: status
    end function

    function c_graph_create_link_failures(base, probability, seed, graph) &
      bind(c, name="proxmesh_graph_create_link_failures") result(status)
      import
      type(c_ptr), value :: base
      real(c_double), value :: probability
      integer(c_int64_t), value :: seed
      type(c_ptr), intent(out) :: graph
      integer(c_int32_t) :: status
    end function

    function c_graph_create_callback(num_agents, direction, round, &
      user_data, release, graph) &
      bind(c, name="proxmesh_graph_create_callback") result(status)
      import
      integer(c_int32_t), value :: num_agents
      integer(c_int32_t), value :: direction
      type(c_funptr), value :: round
      type(c_ptr), value :: user_data
      type(c_funptr), value :: release
      type(c_ptr), intent(out) :: graph
      integer(c_int32_t) :: status
    end function

    subroutine c_graph_destroy(graph) &
      bind(c, name="proxmesh_graph_destroy")
      import
      type(c_ptr), value :: graph
    end subroutine

    function c_graph_set_weight_rule(graph, rule) &
      bind(c, name="proxmesh_graph_set_weight_rule") result(status)
      import
      type(c_ptr), value :: graph
      character(kind=c_char), intent(in) :: rule(*)
      integer(c_int32_t) :: status
    end function

    function c_graph_declare_connectivity(graph, rounds) &
      bind(c, name="proxmesh_graph_declare_connectivity") result(status)
      import
      type(c_ptr), value :: graph
      integer(c_int64_t), value :: rounds
      integer(c_int32_t) :: status
    end function

    function c_graph_validate(graph) &
      bind(c, name="proxmesh_graph_validate") result(status)
      import
      type(c_ptr), value :: graph
      integer(c_int32_t) :: status
    end function

    function c_graph_get_int(graph, name, value) &
      bind(c, name="proxmesh_graph_get_int") result(status)
      import
      type(c_ptr), value :: graph
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(out) :: value
      integer(c_int32_t) :: status
    end function

    function c_graph_set_source(graph, source, labels) &
      bind(c, name="proxmesh_graph_set_source") result(status)
      import
      type(c_ptr), value :: graph
      character(kind=c_char), intent(in) :: source(*)
      character(kind=c_char), intent(in) :: labels(*)
      integer(c_int32_t) :: status
    end function

    function c_graph_get_source(graph, source, labels) &
      bind(c, name="proxmesh_graph_get_source") result(status)
      import
      type(c_ptr), value :: graph
      type(c_ptr), intent(out) :: source
      type(c_ptr), intent(out) :: labels
      integer(c_int32_t) :: status
    end function

    function c_graph_get_double(graph, name, value) &
      bind(c, name="proxmesh_graph_get_double") result(status)
      import
      type(c_ptr), value :: graph
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(out) :: value
      integer(c_int32_t) :: status
    end function

    function c_graph_get_round(graph, round, capacity, num_links, from, to, &
      weights) &
      bind(c, name="proxmesh_graph_get_round") result(status)
      import
      type(c_ptr), value :: graph
      integer(c_int64_t), value :: round
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out) :: num_links
      integer(c_int32_t), intent(out), optional :: from(*)
      integer(c_int32_t), intent(out), optional :: to(*)
      real(c_double), intent(out), optional :: weights(*)
      integer(c_int32_t) :: status
    end function
  end interface
end module
