! proxmesh for Fortran. The procedures follow proxmesh.h, name for name.
!
!   call problem%create(dimension=n, num_agents=m)
!   call problem%set_loss(my_loss, context=my_data)
!   call problem%set_l1(0.01_real64)
!   call graph%create_named("ring", m)
!   call solver%create(problem, graph)
!   call solver%run(stat, errmsg)
!   call solver%get_solution(x)
!
! Agents, coordinates and groups count from 1. An object is like a pointer: a
! copy names the same thing, and each create needs one destroy. A context must
! have the TARGET attribute and outlive the objects that use it.
module proxmesh
  use proxmesh_c_constants
  use proxmesh_errors, only: proxmesh_status_name, proxmesh_last_error, &
    proxmesh_set_last_error
  use proxmesh_graphs, only: proxmesh_graph, proxmesh_round_fn
  use proxmesh_library
  use proxmesh_losses, only: proxmesh_loss_fn, proxmesh_curvature_fn, &
    proxmesh_scatter_fn, proxmesh_lipschitz_fn
  use proxmesh_peers, only: proxmesh_peer, proxmesh_send_fn, proxmesh_receive_fn
  use proxmesh_problems
  use proxmesh_solvers, only: proxmesh_solver, proxmesh_iteration_fn, &
    proxmesh_log_fn
  use proxmesh_sparse, only: proxmesh_plus_fn, proxmesh_sparse_fn
  use proxmesh_transport, only: proxmesh_message, proxmesh_exchange_fn, &
    proxmesh_abort_fn
  implicit none
  ! Optional arguments stand for these.
  private :: PROXMESH_ALL_AGENTS, PROXMESH_WITH_VALUE, PROXMESH_WITHOUT_VALUE
  private :: PROXMESH_DIRECTED, PROXMESH_UNDIRECTED, PROXMESH_ANY_AGENT
end module
