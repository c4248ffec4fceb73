# The sequence of networks over which agents talk.

"""
    Round(links, weights=nothing)

Links `(i, j)` or `i => j`, and the weight that each `j` gives to the vector of its `i`.
Without weights, the graph's weight rule applies.
"""
struct Round
    links::Vector{Tuple{Int,Int}}
    weights::Optional{Vector{Float64}}

    function Round(links::Any, weights::Optional{Union{Real,Reals}}=nothing)
        links === nothing && throw(ArgumentError("links must be pairs of agents, not nothing"))
        ends = Tuple{Int,Int}[both_ends(link, "a link must be a pair of agents")
                              for link in links]
        return new(ends, spread(weights, "weights", length(ends)))
    end
end

Round(round::Round) = round

function round_arguments(round::Round, num_agents::Integer)::Tuple
    side(k::Int) = Int32[zero_based(link[k], "an agent", num_agents) for link in round.links]
    count = length(round.links)
    return count, side(1), side(2), spread(round.weights, "weights", count)
end

"""
    Graph(num_agents, rounds=[]; directed=false)
    Graph(name, num_agents; seed=0)
    Graph(links_of, num_agents; directed=false)

A list of rounds that repeats, each a collection of links or a `Round`. Or one of the
generators `:ring`, `:path`, `:star`, `:complete`, `:grid`, `:exponential` (directed),
`:random_matchings` and `:random_periodic`. Or a sequence not known ahead, whose round `t`
is `links_of(t)`.

`graph[:name]` is a property from `table(:graph)`. A solver copies the graph, so later
changes do not reach it.
"""
struct Graph <: Object
    handle::Handle
end

graph_handle()::Handle = Handle("Graph", c_graph_destroy)
make_graph(f::Function, arguments...)::Graph =
    Graph(create!(graph_handle(), CGraph, f, arguments...))
direction(directed::Bool)::Int32 = directed ? DIRECTED : UNDIRECTED

function Graph(num_agents::Integer, rounds::Union{AbstractVector,Tuple,Base.Generator}=();
               directed::Bool=false)
    graph = make_graph(c_graph_create, num_agents, direction(directed))
    foreach(round -> add_round!(graph, round), rounds)
    return graph
end

Graph(name::Union{Symbol,AbstractString}, num_agents::Integer; seed::Integer=0) =
    make_graph(c_graph_create_named, name, num_agents, seed)

function Graph(links_of::Function, num_agents::Integer; directed::Bool=false)
    function body(index::Int64, links::Ptr{CGraph})::Nothing
        query(c_graph_add_round, links,
              round_arguments(Round(links_of(index + 1)), num_agents)...)
        return nothing
    end
    handle = graph_handle()
    return Graph(create!(handle, CGraph, c_graph_create_callback, num_agents,
                         direction(directed), round_fn(), keep!(handle, body)...))
end

"A static grid of `rows * columns` agents."
grid_graph(rows::Integer, columns::Integer)::Graph =
    make_graph(c_graph_create_grid, rows, columns)

"A sequence in which no single round is connected, and each period is."
random_periodic_graph(num_agents::Integer, period::Integer; seed::Integer=0)::Graph =
    make_graph(c_graph_create_random_periodic, num_agents, period, seed)

"A new sequence in which each link of `base` is down with this probability."
with_link_failures(base::Graph, probability::Real; seed::Integer=0)::Graph =
    make_graph(c_graph_create_link_failures, base, probability, seed)

"""
A periodic sequence from lines of `round i j`. `columns` names them, or numbers them from 1,
as in `"time,id1,id2"`.
"""
read_graph(path::AbstractString; directed::Bool=false, columns::AbstractString="")::Graph =
    make_graph(c_linear_read_graph_columns, path, columns, direction(directed))

"Tells the report where the graph came from, and its errors what the agents are called."
set_source!(graph::Graph, source::AbstractString; labels::Any=())::Graph =
    change(c_graph_set_source, graph, source, join("$label\n" for label in labels))

"The `source`, such as how its file was read, and the agents' `labels` if it has any."
function get_source(graph::Graph)::NamedTuple
    source, labels = Ref{Cstring}(), Ref{Cstring}()
    GC.@preserve graph begin
        query(c_graph_get_source, graph, source, labels)
        return (source=unsafe_string(source[]),
                labels=String.(split(unsafe_string(labels[]), '\n')[1:end - 1]))
    end
end

Base.getindex(graph::Graph, name::Symbol)::Optional{Value} =
    named_value(graph, :graph, name, (Int64=c_graph_get_int, Float64=c_graph_get_double))

contents(graph::Graph)::String = "$(graph[:agents]) agents"

"Appends a collection of links, or a `Round`."
add_round!(graph::Graph, round::Any)::Graph =
    change(c_graph_add_round, graph, round_arguments(Round(round), graph[:agents])...)

"The rule is `:metropolis`, the default, or `:max_degree`."
set_weight_rule!(graph::Graph, rule::Union{Symbol,AbstractString})::Graph =
    change(c_graph_set_weight_rule, graph, rule)

"Promises that news from any agent reaches every other within this many rounds."
declare_connectivity!(graph::Graph, rounds::Integer)::Graph =
    change(c_graph_declare_connectivity, graph, rounds)

"Throws a `ProxmeshError` if the sequence breaks an assumption."
function validate(graph::Graph)::Nothing
    query(c_graph_validate, graph)
    return nothing
end

"The links of round `t`, an undirected one in both directions."
function get_round(graph::Graph, t::Integer)::Round
    t >= 1 || throw(ArgumentError("the round is $t, but rounds count from 1"))
    count = Ref{Int64}(0)
    query(c_graph_get_round, graph, t - 1, 0, count, nothing, nothing, nothing)
    sources, targets, weights = zeros(Int32, count[]), zeros(Int32, count[]), zeros(count[])
    query(c_graph_get_round, graph, t - 1, count[], count, sources, targets, weights)
    return Round([(sources[k] + 1, targets[k] + 1) for k in 1:count[]], weights[1:count[]])
end
