# What a solve found.

"""
    Result(solver)
    Result(peer)

The solution `x`, `success`, and `table(:results)` as properties. An absent result, such
as the objective of a loss without values, is `nothing`. `success` says that the solve
converged, or came as close as rounding allows.
"""
struct Result
    values::Dict{Symbol,Any}

    function Result(source::Object, which::Symbol)
        values = Dict{Symbol,Any}(entry.name => source[entry.name] for entry in table(which))
        values[:x] = solution(source)
        values[:success] = values[:status] in ("converged", "precision_limit")
        return new(values)
    end
end

Result(solver::Solver) = Result(solver, :results)

Base.propertynames(result::Result, ::Bool=false)::Vector{Symbol} =
    sort!(collect(keys(getfield(result, :values))))

function Base.getproperty(result::Result, name::Symbol)::Any
    return get(getfield(result, :values), name) do
        throw(ArgumentError("there is no result $name"))
    end
end

Base.show(io::IO, result::Result) = print(io, "Result(", result.brief_report, ")")

Base.show(io::IO, ::MIME"text/plain", result::Result) = print(io, rstrip(result.report))
