# Checked conversions between Julia's values and C's.

const Optional{T} = Union{Nothing,T}
const Reals = AbstractVector{<:Real}

# A dense Float64 array of this size, copied only if need be.
function reals(value::Any, name::String, dims::Integer...)::Array{Float64}
    value isa AbstractArray ||
        throw(ArgumentError("$name must be an array of real numbers, not $(summary(value))"))
    size(value) == dims ||
        throw(DimensionMismatch("$name has size $(size(value)), but must have size $dims"))
    return value isa Array{Float64} ? value : copyto!(Array{Float64}(undef, dims), value)
end

function number(value::Any, name::String)::Float64
    value isa Real || throw(ArgumentError("$name must be a real number, not $(summary(value))"))
    return value
end

# An optional vector, for which one number stands for all entries.
spread(::Nothing, ::String, ::Integer)::Nothing = nothing
spread(value::Real, ::String, count::Integer)::Vector{Float64} = fill(Float64(value), count)
spread(value::Any, name::String, count::Integer)::Vector{Float64} = reals(value, name, count)

function zero_based(index::Integer, name::String, count::Integer)::Int32
    1 <= index <= count || throw(ArgumentError("$name is $index, but must be in 1:$count"))
    return index - 1
end

agent_or_all(agent::Optional{Integer}, num_agents::Integer)::Int32 =
    agent === nothing ? ALL_AGENTS : zero_based(agent, "agent", num_agents)

function both_ends(pair::Any, rule::String)::Tuple{Int,Int}
    pair isa Union{Tuple,Pair,AbstractVector} && length(pair) == 2 ||
        throw(ArgumentError("$rule, not $(repr(pair))"))
    return first(pair), last(pair)
end

# A copy, so that a callback may keep or change its argument.
load(source::Ptr{T}, count::Integer) where {T} = copy(unsafe_wrap(Array, source, count))

# Writes what a callback returned, if the library wants it.
function store(target::Ptr{Float64}, value::Any, name::String, dims::Integer...)::Nothing
    target == C_NULL && return nothing
    if isempty(dims)
        unsafe_store!(target, number(value, name))
    else
        copyto!(unsafe_wrap(Array, target, prod(dims)), reals(value, name, dims...))
    end
    return nothing
end
