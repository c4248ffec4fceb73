"""The constants, callback types and functions of the C headers."""

import ctypes
from ctypes import CFUNCTYPE, POINTER
from typing import Any, NamedTuple

VERSION_MAJOR = 1
VERSION_MINOR = 1
VERSION_PATCH = 0

OK = 0
RUNNING = 1
PRECISION_LIMIT = 2
ITERATION_LIMIT = 3
ROUND_LIMIT = 4
TIME_LIMIT = 5
STOPPED = 6
STALLED = 7
SEARCH_FAILED = 8
PARTIAL = 9
ERROR_ARGUMENT = -1
ERROR_STATE = -2
ERROR_UNAVAILABLE = -3
ERROR_GRAPH = -4
ERROR_METHOD = -5
ERROR_CALLBACK = -6
ERROR_NOT_FINITE = -7
ERROR_DOMAIN = -8
ERROR_GRADIENT = -9
ERROR_MISMATCH = -10
ERROR_TIMEOUT = -11
ERROR_TRANSPORT = -12
ERROR_ABORTED = -13
ERROR_IO = -14
ERROR_FORMAT = -15
ERROR_CHECKPOINT = -16
ERROR_TOO_LARGE = -17
ERROR_MEMORY = -18
ERROR_INTERNAL = -19

CALLBACK_OK = 0
CALLBACK_OUTSIDE_DOMAIN = 1
CALLBACK_FATAL = 2
CALLBACK_STOP = 3
LOG_INFO = 0
LOG_WARNING = 1
ALL_AGENTS = -1
ANY_AGENT = -1
WITHOUT_VALUE = 0
WITH_VALUE = 1
SCATTER_DIAGONAL = 0
SCATTER_BOUND = 1
SCATTER_HESSIAN = 2
UNDIRECTED = 0
DIRECTED = 1
SETUP_ROUND = -1
NOTICE_SIZE = 1024
EXCHANGE_OK = 0
EXCHANGE_TIMEOUT = 1
EXCHANGE_ABORTED = 2
EXCHANGE_FAILED = 3
TABLE_OPTIONS = 0
TABLE_RESULTS = 1
TABLE_GRAPH = 2
TABLE_PEER_OPTIONS = 3
TABLE_PEER_RESULTS = 4


def _opaque(name: str) -> Any:
    return POINTER(type(name, (ctypes.Structure,), {}))


Int32: Any = ctypes.c_int32
Int64: Any = ctypes.c_int64
Double: Any = ctypes.c_double
Text: Any = ctypes.c_char_p
Data: Any = ctypes.c_void_p
Bytes: Any = POINTER(ctypes.c_char)
Int32s: Any = POINTER(Int32)
Int64s: Any = POINTER(Int64)
Doubles: Any = POINTER(Double)
Problem = _opaque("proxmesh_problem")
Graph = _opaque("proxmesh_graph")
Solver = _opaque("proxmesh_solver")
Peer = _opaque("proxmesh_peer")
Linear = _opaque("proxmesh_linear")
Zmq = _opaque("proxmesh_zmq")

release_fn = CFUNCTYPE(None, Data)
loss_fn = CFUNCTYPE(Int32, Data, Int32, Int64, Doubles, Doubles, Doubles)
curvature_fn = CFUNCTYPE(Int32, Data, Int32, Int64, Doubles, Doubles, Doubles,
                         Doubles)
scatter_fn = CFUNCTYPE(Int32, Data, Int32, Int64, Int32, Doubles, Doubles,
                       Doubles, Doubles)
lipschitz_fn = CFUNCTYPE(Int32, Data, Int32, Doubles)
prox_fn = CFUNCTYPE(Int32, Data, Int64, Double, Doubles, Doubles)
value_fn = CFUNCTYPE(Int32, Data, Int64, Doubles, Doubles)
round_fn = CFUNCTYPE(Int32, Data, Int64, Graph)
iteration_fn = CFUNCTYPE(Int32, Data, Solver)
log_fn = CFUNCTYPE(None, Data, Int32, Text)
exchange_fn = CFUNCTYPE(Int32, Data, Int64, Int32, Int32s, POINTER(Bytes),
                        Int64s, POINTER(Bytes), Int64s, Double, Int32s, Bytes)
abort_fn = CFUNCTYPE(None, Data, Text)
plus_fn = CFUNCTYPE(Int32, Data, Int32, Int32, Doubles, Doubles, Doubles)
sparse_fn = CFUNCTYPE(Int32, Data, Int32, Int64, Doubles, Doubles, Int64,
                      Doubles, Int64, Doubles)


class Prototype(NamedTuple):
    returns: Any
    parameters: dict[str, Any]


def _c(returns: Any = Int32, **parameters: Any) -> Prototype:
    return Prototype(returns, parameters)


_BLOCK = dict(problem=Problem, start=Int64, size=Int64)
_USER = dict(user_data=Data, release=release_fn)
_POINT = dict(n=Int64, x=Doubles)
_GRAPH_OUT = dict(graph=POINTER(Graph))
_TABLE_SIZE = _c(table=Int32, size=Int32s)
_TABLE_GET = _c(table=Int32, index=Int32, field=Text, text=POINTER(Text))

# Without their prefix proxmesh_. Parameter names appear in error messages.
FUNCTIONS = dict(
    version=_c(Text),
    status_name=_c(Text, status=Int32),
    last_error=_c(Text),
    set_last_error=_c(None, message=Text),
    table_size=_TABLE_SIZE,
    table_get=_TABLE_GET,

    problem_create=_c(dimension=Int64, num_agents=Int32,
                      problem=POINTER(Problem)),
    problem_destroy=_c(None, problem=Problem),
    problem_get_size=_c(problem=Problem, dimension=Int64s, num_agents=Int32s),
    problem_set_loss=_c(problem=Problem, agent=Int32, loss=loss_fn,
                        with_value=Int32, **_USER),
    problem_set_curvature=_c(problem=Problem, agent=Int32,
                             curvature=curvature_fn, **_USER),
    problem_set_scatter=_c(problem=Problem, agent=Int32, scatter=scatter_fn,
                           loss_cost=Double, matrix_cost=Double, **_USER),
    problem_set_lipschitz=_c(problem=Problem, agent=Int32, lipschitz=Double),
    problem_set_lipschitz_callback=_c(problem=Problem, agent=Int32,
                                      lipschitz=lipschitz_fn, **_USER),
    problem_check_gradient=_c(problem=Problem, agent=Int32, **_POINT,
                              tolerance=Double),
    problem_evaluate_loss=_c(problem=Problem, agent=Int32, **_POINT,
                             value=Doubles, gradient=Doubles),
    problem_set_l1=_c(**_BLOCK, weight=Double, factors=Doubles),
    problem_set_elastic_net=_c(**_BLOCK, l1_weight=Double, l2_weight=Double),
    problem_set_l2_norm=_c(**_BLOCK, weight=Double),
    problem_set_group_lasso=_c(**_BLOCK, weight=Double, l1_weight=Double,
                               num_groups=Int32, groups=Int32s,
                               factors=Doubles),
    problem_set_sparse_group_lasso=_c(**_BLOCK, weight=Double,
                                      l1_weight=Double, num_groups=Int32,
                                      groups=Int32s, factors=Doubles,
                                      l1_factors=Doubles),
    problem_set_total_variation=_c(**_BLOCK, weight=Double),
    problem_set_nuclear_norm=_c(problem=Problem, start=Int64, rows=Int64,
                                columns=Int64, weight=Double),
    problem_set_l1_ball=_c(**_BLOCK, radius=Double),
    problem_set_l2_ball=_c(**_BLOCK, radius=Double),
    problem_set_simplex=_c(**_BLOCK, total=Double),
    problem_set_half_space=_c(**_BLOCK, normal=Doubles, offset=Double),
    problem_set_prox=_c(**_BLOCK, prox=prox_fn, value=value_fn, **_USER),
    problem_set_bounds=_c(**_BLOCK, lower=Doubles, upper=Doubles),
    problem_set_nonnegative=_c(**_BLOCK),
    problem_clear_regularizer=_c(problem=Problem),
    problem_evaluate_prox=_c(problem=Problem, step=Double, n=Int64, v=Doubles,
                             z=Doubles),
    problem_evaluate_regularizer=_c(problem=Problem, **_POINT, value=Doubles),

    graph_create=_c(num_agents=Int32, direction=Int32, **_GRAPH_OUT),
    graph_add_round=_c(graph=Graph, num_links=Int64, sources=Int32s,
                       targets=Int32s, weights=Doubles),
    graph_create_named=_c(name=Text, num_agents=Int32, seed=Int64,
                          **_GRAPH_OUT),
    graph_create_grid=_c(rows=Int32, columns=Int32, **_GRAPH_OUT),
    graph_create_random_periodic=_c(num_agents=Int32, period=Int32, seed=Int64,
                                    **_GRAPH_OUT),
    graph_create_link_failures=_c(base=Graph, probability=Double, seed=Int64,
                                  **_GRAPH_OUT),
    graph_create_callback=_c(num_agents=Int32, direction=Int32, round=round_fn,
                             **_USER, **_GRAPH_OUT),
    graph_destroy=_c(None, graph=Graph),
    graph_set_weight_rule=_c(graph=Graph, rule=Text),
    graph_declare_connectivity=_c(graph=Graph, rounds=Int64),
    graph_set_source=_c(graph=Graph, source=Text, labels=Text),
    graph_get_source=_c(graph=Graph, source=POINTER(Text),
                        labels=POINTER(Text)),
    graph_validate=_c(graph=Graph),
    graph_get_int=_c(graph=Graph, name=Text, value=Int64s),
    graph_get_double=_c(graph=Graph, name=Text, value=Doubles),
    graph_get_round=_c(graph=Graph, round=Int64, capacity=Int64,
                       num_links=Int64s, sources=Int32s, targets=Int32s,
                       weights=Doubles),

    solver_create=_c(problem=Problem, graph=Graph, solver=POINTER(Solver)),
    solver_destroy=_c(None, solver=Solver),
    solver_set_option=_c(solver=Solver, name=Text, value=Text),
    solver_set_option_int=_c(solver=Solver, name=Text, value=Int64),
    solver_set_option_double=_c(solver=Solver, name=Text, value=Double),
    solver_get_option=_c(solver=Solver, name=Text, value=POINTER(Text)),
    solver_set_start=_c(solver=Solver, agent=Int32, **_POINT),
    solver_set_iteration_callback=_c(solver=Solver, callback=iteration_fn,
                                     **_USER),
    solver_set_log_callback=_c(solver=Solver, callback=log_fn, **_USER),
    solver_run=_c(solver=Solver),
    solver_step=_c(solver=Solver),
    solver_request_stop=_c(solver=Solver),
    solver_get_int=_c(solver=Solver, name=Text, value=Int64s),
    solver_get_double=_c(solver=Solver, name=Text, value=Doubles),
    solver_get_string=_c(solver=Solver, name=Text, value=POINTER(Text)),
    solver_get_solution=_c(solver=Solver, **_POINT),
    solver_get_estimate=_c(solver=Solver, agent=Int32, **_POINT),
    solver_save_checkpoint=_c(solver=Solver, path=Text),
    solver_load_checkpoint=_c(solver=Solver, path=Text),
    solver_set_transport=_c(solver=Solver, process=Int32, num_processes=Int32,
                            agent_process=Int32s, exchange=exchange_fn,
                            abort=abort_fn, **_USER),
    solver_abort=_c(solver=Solver, reason=Text),

    peer_create=_c(problem=Problem, agent=Int32, peer=POINTER(Peer)),
    peer_destroy=_c(None, peer=Peer),
    peer_set_option=_c(peer=Peer, name=Text, value=Text),
    peer_set_option_int=_c(peer=Peer, name=Text, value=Int64),
    peer_set_option_double=_c(peer=Peer, name=Text, value=Double),
    peer_get_option=_c(peer=Peer, name=Text, value=POINTER(Text)),
    peer_set_start=_c(peer=Peer, n=Int64, x=Doubles),
    peer_set_fact=_c(peer=Peer, name=Text, value=Text),
    peer_set_log_callback=_c(peer=Peer, callback=log_fn, user_data=Data,
                             release=release_fn),
    peer_receive=_c(peer=Peer, now=Double, size=Int64, bytes=Data,
                    sender=Int32s),
    peer_poll=_c(peer=Peer, now=Double, next_time=Doubles,
                 evaluation_due=Int32s),
    peer_take_message=_c(peer=Peer, recipient=Int32s, size=Int64s,
                         bytes=POINTER(Data)),
    peer_get_message_for=_c(peer=Peer, recipient=Int32, size=Int64s,
                            bytes=POINTER(Data)),
    peer_evaluate=_c(peer=Peer),
    peer_relay=_c(peer=Peer, now=Double),
    peer_request_stop=_c(peer=Peer),
    peer_abort=_c(peer=Peer, reason=Text),
    peer_get_int=_c(peer=Peer, name=Text, value=Int64s),
    peer_get_double=_c(peer=Peer, name=Text, value=Doubles),
    peer_get_string=_c(peer=Peer, name=Text, value=POINTER(Text)),
    peer_get_solution=_c(peer=Peer, n=Int64, x=Doubles),

    problem_set_manifold=_c(problem=Problem, agent=Int32, start=Int64,
                            size=Int32, tangent_size=Int32, plus=plus_fn,
                            **_USER),
    problem_set_private=_c(problem=Problem, agent=Int32, size=Int64,
                           start=Doubles, lower=Doubles, upper=Doubles),
    problem_set_sparse_curvature=_c(
        problem=Problem, agent=Int32, num_blocks=Int32, starts=Int64s,
        sizes=Int32s, num_pairs=Int64, rows=Int32s, columns=Int32s,
        curvature=sparse_fn, **_USER),
    solver_get_private=_c(solver=Solver, agent=Int32, size=Int64,
                          values=Doubles),
    peer_get_private=_c(peer=Peer, size=Int64, values=Doubles),

    linear_create=_c(model=POINTER(Linear)),
    linear_destroy=_c(None, model=Linear),
    linear_set_option=_c(model=Linear, name=Text, value=Text),
    linear_keep_agents=_c(model=Linear, num_agents=Int32, first=Int32,
                          count=Int32),
    linear_read=_c(model=Linear, path=Text),
    linear_read_test=_c(model=Linear, path=Text, training=Linear),
    linear_set_dense=_c(model=Linear, rows=Int64, features=Int64,
                        values=Doubles, labels=Doubles),
    linear_set_sparse=_c(model=Linear, rows=Int64, features=Int64,
                         row_starts=Int64s, columns=Int32s, values=Doubles,
                         labels=Doubles),
    linear_set_names=_c(model=Linear, names=Text),
    linear_pool_columns=_c(pool=Linear, site=Text, columns=Text),
    linear_set_columns=_c(model=Linear, columns=Text),
    linear_get_int=_c(model=Linear, name=Text, value=Int64s),
    linear_get_string=_c(model=Linear, name=Text, value=POINTER(Text)),
    linear_attach=_c(model=Linear, problem=Problem),
    linear_attach_agent=_c(model=Linear, problem=Problem, agent=Int32,
                           total_rows=Int64),
    linear_score=_c(model=Linear, **_POINT, mean_loss=Doubles,
                    accuracy=Doubles),
    linear_set_solution=_c(model=Linear, **_POINT),
    linear_get_coefficients=_c(model=Linear, n=Int64, coefficients=Doubles),
    linear_set_model=_c(model=Linear, text=Text),
    linear_predict=_c(model=Linear, rows=Int64, predictions=Doubles,
                      probabilities=Doubles),
    linear_read_graph=_c(path=Text, direction=Int32, **_GRAPH_OUT),
    linear_read_graph_columns=_c(path=Text, columns=Text, direction=Int32,
                                 **_GRAPH_OUT),
    linear_table_size=_TABLE_SIZE,
    linear_table_get=_TABLE_GET,

    zmq_write_keys=_c(path=Text),
    zmq_create=_c(links=POINTER(Zmq)),
    zmq_destroy=_c(None, links=Zmq),
    zmq_set_option=_c(links=Zmq, name=Text, value=Text),
    zmq_open=_c(links=Zmq),
    zmq_run=_c(links=Zmq, peer=Peer, max_seconds=Double),
    zmq_gather=_c(links=Zmq, job=Text, agent=Int32, num_agents=Int32,
                  text=Text, max_seconds=Double),
    zmq_get_gathered=_c(links=Zmq, agent=Int32, text=POINTER(Text)),
    zmq_get_int=_c(links=Zmq, name=Text, value=Int64s),
    zmq_get_string=_c(links=Zmq, name=Text, value=POINTER(Text)),
    zmq_table_size=_TABLE_SIZE,
    zmq_table_get=_TABLE_GET,

    mpi_attach_handle=_c(solver=Solver, communicator=Int32, agent_rank=Int32s),
    mpi_gather_handle=_c(communicator=Int32, text=Text, rank=Int32s,
                         texts=POINTER(Text)),
)
