# Whole solves in one call.

const GraphOrName = Union{Graph,Symbol,AbstractString}

function graph_of(name::GraphOrName, agents::Optional{Integer})::Graph
    agents === nothing && throw(ArgumentError("give the number of agents, or a Graph"))
    return Graph(name, agents)
end

function graph_of(graph::Graph, agents::Optional{Integer})::Graph
    agents in (nothing, graph[:agents]) ||
        throw(ArgumentError("there are $agents agents, but the graph has $(graph[:agents])"))
    return graph
end

"""
    solve(problem, graph=:ring; keywords...) -> Result

Solves a `Problem` over a `Graph`, or over the generator of that name. Keywords go to
`Solver`, and the solver's warnings to `@warn`.
"""
function solve(problem::Problem, graph::GraphOrName=:ring; keywords...)::Result
    network = aborting_peers(get(keywords, :communicator, nothing)) do
        graph_of(graph, problem.num_agents)
    end
    solver = Solver(problem, network; keywords...)
    result = try
        run!(solver)
    finally
        close(solver)
    end
    for line in split(something(result.warnings, ""), '\n'; keepempty=false)
        @warn line
    end
    return result
end

"""
    minimize(loss, start; agents, graph=:ring, l1=0, lower, upper, keywords...) -> Result

Minimizes the mean of the agents' losses plus `l1 ‖x‖₁`, within bounds. `loss(agent, x)`
returns `(value, gradient)`. The rest is as in `solve`.
"""
function minimize(loss::Any, start::Reals; agents::Optional{Integer}=nothing,
                  graph::GraphOrName=:ring, l1::Real=0, lower::Bound=nothing,
                  upper::Bound=nothing, keywords...)::Result
    communicator = get(keywords, :communicator, nothing)
    network = aborting_peers(() -> graph_of(graph, agents), communicator)
    problem = aborting_peers(communicator) do
        made = set_loss!(loss, Problem(length(start), network[:agents]))
        l1 == 0 || set_l1!(made, l1)
        lower === upper === nothing ? made : set_bounds!(made, lower, upper)
    end
    return solve(problem, network; start=start, keywords...)
end

"""
    fit(data, labels; agents, graph=:ring, l1=0, keywords...) -> Result
    fit(path; ...)

Fits a linear model with `l1 ‖x‖₁`, its rows dealt among the agents. Options such as
`loss`, `l2` and `intercept` go to `LinearModel`, and an intercept is last in `x`. The rest
is as in `solve`.
"""
function fit(data::Union{AbstractString,AbstractMatrix}, labels::Reals...;
             agents::Optional{Integer}=nothing, graph::GraphOrName=:ring, l1::Real=0,
             keywords...)::Result
    known(which::Symbol, option::Pair) = find_entry(which, option.first) !== nothing
    communicator = get(keywords, :communicator, nothing)
    network = aborting_peers(() -> graph_of(graph, agents), communicator)
    problem = aborting_peers(communicator) do
        model = LinearModel(data, labels...; keep_rows=false,
                            [k for k in keywords if known(:linear_options, k)]...)
        made = attach!(Problem(model[:dimension], network[:agents]), model)
        l1 == 0 || set_l1!(made, l1; block=1:model[:features])
        close(model)
        made
    end
    try
        return solve(problem, network;
                     [k for k in keywords if known(:options, k) || !known(:linear_options, k)]...)
    finally
        # The collector cannot see how much memory the rows hold.
        close(problem)
    end
end
