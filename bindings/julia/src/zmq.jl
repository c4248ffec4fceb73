# Links over ZeroMQ, which carry a peer's messages.

# Other tasks and interrupts get their turn only between calls.
const SLICE_SECONDS = 0.05

"Makes a team's key file, which only its owner can read."
write_keys(path::AbstractString)::Nothing = (query(c_zmq_write_keys, path); nothing)

"""
    ZmqLinks(; neighbors, options...)

Listens on an address and dials its neighbors, until it is closed. The keywords are options
from `table(:zmq_options)`, such as `listen` and `keys`, and `links[:name]` is a result from
`table(:zmq_results)`.
"""
struct ZmqLinks <: Object
    handle::Handle
end

function ZmqLinks(; neighbors::Any=(), options...)
    links = ZmqLinks(create!(Handle("ZmqLinks", c_zmq_destroy), CZmq, c_zmq_create))
    list = neighbors isa AbstractString ? neighbors : join(neighbors, ",")
    set_each_option(c_zmq_set_option, links, [:neighbors => list, options...])
    return change(c_zmq_open, links)
end

contents(links::ZmqLinks)::String = links[:address]

Base.getindex(links::ZmqLinks, name::Symbol)::Optional{Value} = named_value(
    links, :zmq_results, name, (Int64=c_zmq_get_int, String=c_zmq_get_string))

function finish(links::ZmqLinks, peer::Peer)::Nothing
    while checked_call(c_zmq_run, Any[links, peer, SLICE_SECONDS],
                       Any[links.handle, peer.handle], OK) == RUNNING
        yield()
    end
end

"""
    run!(links, peer) -> Result

The whole solve. A failure throws once the others know of it.
"""
function run!(links::ZmqLinks, peer::Peer)::Result
    try
        finish(links, peer)
    catch error
        error isa InterruptException && rethrow()
        try
            finish(links, abort!(peer, describe(error)))
        catch later
            later isa ProxmeshError || rethrow()
        end
        rethrow()
    end
    return Result(peer)
end

"""
    gather!(links, text, agent, agents; job="", max_seconds=0) -> Vector

Gives this agent's text to all, and returns each agent's. If `max_seconds` is not 0 and passes
first, those that lack are `nothing`.
"""
function gather!(links::ZmqLinks, text::AbstractString, agent::Integer, agents::Integer;
                 job::Union{AbstractString,Symbol}="",
                 max_seconds::Real=0)::Vector{Optional{String}}
    limit = max_seconds == 0 ? Inf : Float64(max_seconds)
    deadline = steady_seconds() + limit
    arguments = Any[links, string(job), zero_based(agent, "agent", agents), agents, text,
                    min(limit, SLICE_SECONDS)]
    while checked_call(c_zmq_gather, arguments, Any[links.handle], OK) == RUNNING &&
          steady_seconds() < deadline
        yield()
    end
    return map(0:agents - 1) do other
        gathered = Ref(Cstring(C_NULL))
        available(c_zmq_get_gathered, links, other, gathered) ? unsafe_string(gathered[]) :
                                                                nothing
    end
end
