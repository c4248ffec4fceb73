# The functions of the C headers: c_<name> calls proxmesh_<name>.

abstract type CProblem end
abstract type CGraph end
abstract type CSolver end
abstract type CPeer end
abstract type CLinear end
abstract type CZmq end
abstract type CFunction{name} end

# A pointer to a proxmesh_<name>_fn.
const Fn{name} = Ptr{CFunction{name}}

const ADDRESSES = Base.RefValue{Ptr{Cvoid}}[]

# An address is looked up at its first use, and never kept from precompilation.
__init__()::Nothing = foreach(address -> address[] = C_NULL, ADDRESSES)

macro abi(declaration::Expr)
    signature, returns = declaration.args
    name, parameters = signature.args[1], signature.args[2:end]
    names = [parameter.args[1] for parameter in parameters]
    types = [parameter.args[2] for parameter in parameters]
    address = Symbol(:ADDRESS_, name)
    return esc(quote
        const $address = Ref(C_NULL)
        push!(ADDRESSES, $address)
        function $(Symbol(:c_, name))($(names...))
            $address[] == C_NULL && ($address[] = resolve($(string(name))))
            return ccall($address[], $returns, ($(types...),), $(names...))
        end
    end)
end

@abi version()::Cstring
@abi status_name(status::Int32)::Cstring
@abi last_error()::Cstring
@abi set_last_error(message::Cstring)::Cvoid
@abi table_size(table::Int32, size::Ptr{Int32})::Int32
@abi table_get(table::Int32, index::Int32, field::Cstring, text::Ptr{Cstring})::Int32

@abi problem_create(dimension::Int64, num_agents::Int32, problem::Ptr{Ptr{CProblem}})::Int32
@abi problem_destroy(problem::Ptr{CProblem})::Cvoid
@abi problem_get_size(problem::Ptr{CProblem}, dimension::Ptr{Int64},
    num_agents::Ptr{Int32})::Int32
@abi problem_set_loss(problem::Ptr{CProblem}, agent::Int32, loss::Fn{:loss},
    with_value::Int32, user_data::Ptr{Cvoid}, release::Fn{:release})::Int32
@abi problem_set_curvature(problem::Ptr{CProblem}, agent::Int32, curvature::Fn{:curvature},
    user_data::Ptr{Cvoid}, release::Fn{:release})::Int32
@abi problem_set_scatter(problem::Ptr{CProblem}, agent::Int32, scatter::Fn{:scatter},
    loss_cost::Float64, matrix_cost::Float64, user_data::Ptr{Cvoid},
    release::Fn{:release})::Int32
@abi problem_set_lipschitz(problem::Ptr{CProblem}, agent::Int32, lipschitz::Float64)::Int32
@abi problem_set_lipschitz_callback(problem::Ptr{CProblem}, agent::Int32,
    lipschitz::Fn{:lipschitz}, user_data::Ptr{Cvoid}, release::Fn{:release})::Int32
@abi problem_check_gradient(problem::Ptr{CProblem}, agent::Int32, n::Int64, x::Ptr{Float64},
    tolerance::Float64)::Int32
@abi problem_evaluate_loss(problem::Ptr{CProblem}, agent::Int32, n::Int64, x::Ptr{Float64},
    value::Ptr{Float64}, gradient::Ptr{Float64})::Int32
@abi problem_set_l1(problem::Ptr{CProblem}, start::Int64, size::Int64, weight::Float64,
    factors::Ptr{Float64})::Int32
@abi problem_set_elastic_net(problem::Ptr{CProblem}, start::Int64, size::Int64,
    l1_weight::Float64, l2_weight::Float64)::Int32
@abi problem_set_l2_norm(problem::Ptr{CProblem}, start::Int64, size::Int64,
    weight::Float64)::Int32
@abi problem_set_group_lasso(problem::Ptr{CProblem}, start::Int64, size::Int64,
    weight::Float64, l1_weight::Float64, num_groups::Int32, groups::Ptr{Int32},
    factors::Ptr{Float64})::Int32
@abi problem_set_sparse_group_lasso(problem::Ptr{CProblem}, start::Int64, size::Int64,
    weight::Float64, l1_weight::Float64, num_groups::Int32, groups::Ptr{Int32},
    factors::Ptr{Float64}, l1_factors::Ptr{Float64})::Int32
@abi problem_set_total_variation(problem::Ptr{CProblem}, start::Int64, size::Int64,
    weight::Float64)::Int32
@abi problem_set_nuclear_norm(problem::Ptr{CProblem}, start::Int64, rows::Int64,
    columns::Int64, weight::Float64)::Int32
@abi problem_set_l1_ball(problem::Ptr{CProblem}, start::Int64, size::Int64,
    radius::Float64)::Int32
@abi problem_set_l2_ball(problem::Ptr{CProblem}, start::Int64, size::Int64,
    radius::Float64)::Int32
@abi problem_set_simplex(problem::Ptr{CProblem}, start::Int64, size::Int64,
    total::Float64)::Int32
@abi problem_set_half_space(problem::Ptr{CProblem}, start::Int64, size::Int64,
    normal::Ptr{Float64}, offset::Float64)::Int32
@abi problem_set_prox(problem::Ptr{CProblem}, start::Int64, size::Int64, prox::Fn{:prox},
    value::Fn{:value}, user_data::Ptr{Cvoid}, release::Fn{:release})::Int32
@abi problem_set_bounds(problem::Ptr{CProblem}, start::Int64, size::Int64,
    lower::Ptr{Float64}, upper::Ptr{Float64})::Int32
@abi problem_set_nonnegative(problem::Ptr{CProblem}, start::Int64, size::Int64)::Int32
@abi problem_clear_regularizer(problem::Ptr{CProblem})::Int32
@abi problem_evaluate_prox(problem::Ptr{CProblem}, step::Float64, n::Int64, v::Ptr{Float64},
    z::Ptr{Float64})::Int32
@abi problem_evaluate_regularizer(problem::Ptr{CProblem}, n::Int64, x::Ptr{Float64},
    value::Ptr{Float64})::Int32

@abi graph_create(num_agents::Int32, direction::Int32, graph::Ptr{Ptr{CGraph}})::Int32
@abi graph_add_round(graph::Ptr{CGraph}, num_links::Int64, sources::Ptr{Int32},
    targets::Ptr{Int32}, weights::Ptr{Float64})::Int32
@abi graph_create_named(name::Cstring, num_agents::Int32, seed::Int64,
    graph::Ptr{Ptr{CGraph}})::Int32
@abi graph_create_grid(rows::Int32, columns::Int32, graph::Ptr{Ptr{CGraph}})::Int32
@abi graph_create_random_periodic(num_agents::Int32, period::Int32, seed::Int64,
    graph::Ptr{Ptr{CGraph}})::Int32
@abi graph_create_link_failures(base::Ptr{CGraph}, probability::Float64, seed::Int64,
    graph::Ptr{Ptr{CGraph}})::Int32
@abi graph_create_callback(num_agents::Int32, direction::Int32, round::Fn{:round},
    user_data::Ptr{Cvoid}, release::Fn{:release}, graph::Ptr{Ptr{CGraph}})::Int32
@abi graph_destroy(graph::Ptr{CGraph})::Cvoid
@abi graph_set_weight_rule(graph::Ptr{CGraph}, rule::Cstring)::Int32
@abi graph_declare_connectivity(graph::Ptr{CGraph}, rounds::Int64)::Int32
@abi graph_set_source(graph::Ptr{CGraph}, source::Cstring, labels::Cstring)::Int32
@abi graph_get_source(graph::Ptr{CGraph}, source::Ptr{Cstring}, labels::Ptr{Cstring})::Int32
@abi graph_validate(graph::Ptr{CGraph})::Int32
@abi graph_get_int(graph::Ptr{CGraph}, name::Cstring, value::Ptr{Int64})::Int32
@abi graph_get_double(graph::Ptr{CGraph}, name::Cstring, value::Ptr{Float64})::Int32
@abi graph_get_round(graph::Ptr{CGraph}, round::Int64, capacity::Int64,
    num_links::Ptr{Int64}, sources::Ptr{Int32}, targets::Ptr{Int32},
    weights::Ptr{Float64})::Int32

@abi solver_create(problem::Ptr{CProblem}, graph::Ptr{CGraph},
    solver::Ptr{Ptr{CSolver}})::Int32
@abi solver_destroy(solver::Ptr{CSolver})::Cvoid
@abi solver_set_option(solver::Ptr{CSolver}, name::Cstring, value::Cstring)::Int32
@abi solver_set_option_int(solver::Ptr{CSolver}, name::Cstring, value::Int64)::Int32
@abi solver_set_option_double(solver::Ptr{CSolver}, name::Cstring, value::Float64)::Int32
@abi solver_get_option(solver::Ptr{CSolver}, name::Cstring, value::Ptr{Cstring})::Int32
@abi solver_set_start(solver::Ptr{CSolver}, agent::Int32, n::Int64, x::Ptr{Float64})::Int32
@abi solver_set_iteration_callback(solver::Ptr{CSolver}, callback::Fn{:iteration},
    user_data::Ptr{Cvoid}, release::Fn{:release})::Int32
@abi solver_set_log_callback(solver::Ptr{CSolver}, callback::Fn{:log},
    user_data::Ptr{Cvoid}, release::Fn{:release})::Int32
@abi solver_run(solver::Ptr{CSolver})::Int32
@abi solver_step(solver::Ptr{CSolver})::Int32
@abi solver_request_stop(solver::Ptr{CSolver})::Int32
@abi solver_get_int(solver::Ptr{CSolver}, name::Cstring, value::Ptr{Int64})::Int32
@abi solver_get_double(solver::Ptr{CSolver}, name::Cstring, value::Ptr{Float64})::Int32
@abi solver_get_string(solver::Ptr{CSolver}, name::Cstring, value::Ptr{Cstring})::Int32
@abi solver_get_solution(solver::Ptr{CSolver}, n::Int64, x::Ptr{Float64})::Int32
@abi solver_get_estimate(solver::Ptr{CSolver}, agent::Int32, n::Int64,
    x::Ptr{Float64})::Int32
@abi solver_save_checkpoint(solver::Ptr{CSolver}, path::Cstring)::Int32
@abi solver_load_checkpoint(solver::Ptr{CSolver}, path::Cstring)::Int32
@abi solver_set_transport(solver::Ptr{CSolver}, process::Int32, num_processes::Int32,
    agent_process::Ptr{Int32}, exchange::Fn{:exchange}, abort::Fn{:abort},
    user_data::Ptr{Cvoid}, release::Fn{:release})::Int32
@abi solver_abort(solver::Ptr{CSolver}, reason::Cstring)::Int32

@abi peer_create(problem::Ptr{CProblem}, agent::Int32, peer::Ptr{Ptr{CPeer}})::Int32
@abi peer_destroy(peer::Ptr{CPeer})::Cvoid
@abi peer_set_option(peer::Ptr{CPeer}, name::Cstring, value::Cstring)::Int32
@abi peer_set_option_int(peer::Ptr{CPeer}, name::Cstring, value::Int64)::Int32
@abi peer_set_option_double(peer::Ptr{CPeer}, name::Cstring, value::Float64)::Int32
@abi peer_get_option(peer::Ptr{CPeer}, name::Cstring, value::Ptr{Cstring})::Int32
@abi peer_set_start(peer::Ptr{CPeer}, n::Int64, x::Ptr{Float64})::Int32
@abi peer_set_fact(peer::Ptr{CPeer}, name::Cstring, value::Cstring)::Int32
@abi peer_set_log_callback(peer::Ptr{CPeer}, callback::Fn{:log}, user_data::Ptr{Cvoid},
    release::Fn{:release})::Int32
@abi peer_receive(peer::Ptr{CPeer}, now::Float64, size::Int64, bytes::Ptr{Cvoid},
    sender::Ptr{Int32})::Int32
@abi peer_poll(peer::Ptr{CPeer}, now::Float64, next_time::Ptr{Float64},
    evaluation_due::Ptr{Int32})::Int32
@abi peer_take_message(peer::Ptr{CPeer}, recipient::Ptr{Int32}, size::Ptr{Int64},
    bytes::Ptr{Ptr{Cvoid}})::Int32
@abi peer_get_message_for(peer::Ptr{CPeer}, recipient::Int32, size::Ptr{Int64},
    bytes::Ptr{Ptr{Cvoid}})::Int32
@abi peer_evaluate(peer::Ptr{CPeer})::Int32
@abi peer_relay(peer::Ptr{CPeer}, now::Float64)::Int32
@abi peer_request_stop(peer::Ptr{CPeer})::Int32
@abi peer_abort(peer::Ptr{CPeer}, reason::Cstring)::Int32
@abi peer_get_int(peer::Ptr{CPeer}, name::Cstring, value::Ptr{Int64})::Int32
@abi peer_get_double(peer::Ptr{CPeer}, name::Cstring, value::Ptr{Float64})::Int32
@abi peer_get_string(peer::Ptr{CPeer}, name::Cstring, value::Ptr{Cstring})::Int32
@abi peer_get_solution(peer::Ptr{CPeer}, n::Int64, x::Ptr{Float64})::Int32

@abi problem_set_manifold(problem::Ptr{CProblem}, agent::Int32, start::Int64, size::Int32,
    tangent_size::Int32, plus::Fn{:plus}, user_data::Ptr{Cvoid}, release::Fn{:release})::Int32
@abi problem_set_private(problem::Ptr{CProblem}, agent::Int32, size::Int64,
    start::Ptr{Float64}, lower::Ptr{Float64}, upper::Ptr{Float64})::Int32
@abi problem_set_sparse_curvature(problem::Ptr{CProblem}, agent::Int32, num_blocks::Int32,
    starts::Ptr{Int64}, sizes::Ptr{Int32}, num_pairs::Int64, rows::Ptr{Int32},
    columns::Ptr{Int32}, curvature::Fn{:sparse}, user_data::Ptr{Cvoid},
    release::Fn{:release})::Int32
@abi solver_get_private(solver::Ptr{CSolver}, agent::Int32, size::Int64,
    values::Ptr{Float64})::Int32
@abi peer_get_private(peer::Ptr{CPeer}, size::Int64, values::Ptr{Float64})::Int32

@abi linear_create(model::Ptr{Ptr{CLinear}})::Int32
@abi linear_destroy(model::Ptr{CLinear})::Cvoid
@abi linear_set_option(model::Ptr{CLinear}, name::Cstring, value::Cstring)::Int32
@abi linear_keep_agents(model::Ptr{CLinear}, num_agents::Int32, first::Int32,
    count::Int32)::Int32
@abi linear_read(model::Ptr{CLinear}, path::Cstring)::Int32
@abi linear_read_test(model::Ptr{CLinear}, path::Cstring, training::Ptr{CLinear})::Int32
@abi linear_set_dense(model::Ptr{CLinear}, rows::Int64, features::Int64,
    values::Ptr{Float64}, labels::Ptr{Float64})::Int32
@abi linear_set_sparse(model::Ptr{CLinear}, rows::Int64, features::Int64,
    row_starts::Ptr{Int64}, columns::Ptr{Int32}, values::Ptr{Float64},
    labels::Ptr{Float64})::Int32
@abi linear_set_names(model::Ptr{CLinear}, names::Cstring)::Int32
@abi linear_pool_columns(pool::Ptr{CLinear}, site::Cstring, columns::Cstring)::Int32
@abi linear_set_columns(model::Ptr{CLinear}, columns::Cstring)::Int32
@abi linear_get_int(model::Ptr{CLinear}, name::Cstring, value::Ptr{Int64})::Int32
@abi linear_get_string(model::Ptr{CLinear}, name::Cstring, value::Ptr{Cstring})::Int32
@abi linear_attach(model::Ptr{CLinear}, problem::Ptr{CProblem})::Int32
@abi linear_attach_agent(model::Ptr{CLinear}, problem::Ptr{CProblem}, agent::Int32,
    total_rows::Int64)::Int32
@abi linear_score(model::Ptr{CLinear}, n::Int64, x::Ptr{Float64}, mean_loss::Ptr{Float64},
    accuracy::Ptr{Float64})::Int32
@abi linear_set_solution(model::Ptr{CLinear}, n::Int64, x::Ptr{Float64})::Int32
@abi linear_get_coefficients(model::Ptr{CLinear}, n::Int64, coefficients::Ptr{Float64})::Int32
@abi linear_set_model(model::Ptr{CLinear}, text::Cstring)::Int32
@abi linear_predict(model::Ptr{CLinear}, rows::Int64, predictions::Ptr{Float64},
    probabilities::Ptr{Float64})::Int32
@abi linear_read_graph(path::Cstring, direction::Int32, graph::Ptr{Ptr{CGraph}})::Int32
@abi linear_read_graph_columns(path::Cstring, columns::Cstring, direction::Int32,
    graph::Ptr{Ptr{CGraph}})::Int32
@abi linear_table_size(table::Int32, size::Ptr{Int32})::Int32
@abi linear_table_get(table::Int32, index::Int32, field::Cstring, text::Ptr{Cstring})::Int32

@abi zmq_write_keys(path::Cstring)::Int32
@abi zmq_create(links::Ptr{Ptr{CZmq}})::Int32
@abi zmq_destroy(links::Ptr{CZmq})::Cvoid
@abi zmq_set_option(links::Ptr{CZmq}, name::Cstring, value::Cstring)::Int32
@abi zmq_open(links::Ptr{CZmq})::Int32
@abi zmq_run(links::Ptr{CZmq}, peer::Ptr{CPeer}, max_seconds::Float64)::Int32
@abi zmq_gather(links::Ptr{CZmq}, job::Cstring, agent::Int32, num_agents::Int32,
    text::Cstring, max_seconds::Float64)::Int32
@abi zmq_get_gathered(links::Ptr{CZmq}, agent::Int32, text::Ptr{Cstring})::Int32
@abi zmq_get_int(links::Ptr{CZmq}, name::Cstring, value::Ptr{Int64})::Int32
@abi zmq_get_string(links::Ptr{CZmq}, name::Cstring, value::Ptr{Cstring})::Int32
@abi zmq_table_size(table::Int32, size::Ptr{Int32})::Int32
@abi zmq_table_get(table::Int32, index::Int32, field::Cstring, text::Ptr{Cstring})::Int32

@abi mpi_attach_handle(solver::Ptr{CSolver}, communicator::Int32,
    agent_rank::Ptr{Int32})::Int32
@abi mpi_gather_handle(communicator::Int32, text::Cstring, rank::Ptr{Int32},
    texts::Ptr{Cstring})::Int32
