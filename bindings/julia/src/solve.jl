# Whole solves in one call.

const GraphOrName = Union{Graph,Symbol,AbstractString}

function graph_of(name::GraphOrName, agents::Optional{Integer}, seed::Optional{Integer})::Graph
    agents === nothing && throw(ArgumentError("give the number of agents, or a Graph"))
    return Graph(name, agents; seed=something(seed, 0))
end

function graph_of(graph::Graph, agents::Optional{Integer}, seed::Optional{Integer})::Graph
    seed === nothing || throw(ArgumentError("seed is for a graph's name, not for a Graph"))
    agents in (nothing, graph[:agents]) ||
        throw(ArgumentError("there are $agents agents, but the graph has $(graph[:agents])"))
    return graph
end

warn_of(lines::Optional{String})::Nothing =
    foreach(line -> @warn(line), split(something(lines, ""), '\n'; keepempty=false))

"""
    solve(problem, graph=:ring; seed, keywords...) -> Result

Solves a `Problem` over a `Graph`, or over the generator of that name. `seed` goes to the
generator, other keywords to `Solver`, and the solver's warnings to `@warn`.
"""
function solve(problem::Problem, graph::GraphOrName=:ring; seed::Optional{Integer}=nothing,
               keywords...)::Result
    network = aborting_peers(get(keywords, :communicator, nothing)) do
        graph_of(graph, problem.num_agents, seed)
    end
    solver = Solver(problem, network; keywords...)
    result = try
        run!(solver)
    finally
        close(solver)
    end
    warn_of(result.warnings)
    return result
end

"""
    minimize(loss, start; agents, graph=:ring, l1=0, lower, upper, keywords...) -> Result

Minimizes the mean of the agents' losses plus `l1 ‖x‖₁`, within bounds. `loss(agent, x)`
returns `(value, gradient)`. The rest is as in `solve`.
"""
function minimize(loss::Any, start::Reals; agents::Optional{Integer}=nothing,
                  graph::GraphOrName=:ring, seed::Optional{Integer}=nothing, l1::Real=0,
                  lower::Bound=nothing, upper::Bound=nothing, keywords...)::Result
    communicator = get(keywords, :communicator, nothing)
    network = aborting_peers(() -> graph_of(graph, agents, seed), communicator)
    problem = aborting_peers(communicator) do
        made = set_loss!(loss, Problem(length(start), network[:agents]))
        l1 == 0 || set_l1!(made, l1)
        lower === upper === nothing ? made : set_bounds!(made, lower, upper)
    end
    return solve(problem, network; start=start, keywords...)
end
