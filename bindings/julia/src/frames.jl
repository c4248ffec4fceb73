# Tables and text labels, as the numbers and names that C takes.

on_one_line(value::Any)::String = replace(replace(string(value), '\r' => ""), r"[\n\t]" => " ")

is_gap(value::Any)::Bool = value === missing || value === nothing
is_gap(value::Real)::Bool = isnan(value)
is_gap(value::AbstractString)::Bool = all(isspace, value)

# The column's line for proxmesh_linear_set_names, and its numbers: its own, or those of a
# text's levels, and NaN where it is missing.
function numbered(name::Any, column::Any, what::String, rows::Integer)::Tuple{String,Vector{Float64}}
    line = on_one_line(name)
    column isa Reals && return line, reals(column, what, rows)
    column isa AbstractVector ||
        throw(ArgumentError("$what must be a vector, not $(summary(column))"))
    is_text = !all(value -> is_gap(value) || value isa Real, column)
    levels = is_text ? unique(string(value) for value in column if !is_gap(value)) : String[]
    codes = Dict(level => code - 1 for (code, level) in enumerate(levels))
    values = Float64[is_gap(value) ? NaN : is_text ? codes[string(value)] : value
                     for value in column]
    # Only strings may spell numbers: a last tab keeps categories and symbols as levels.
    ending = is_text && !any(value -> value isa AbstractString, column) ? "\t" : ""
    return join([line; on_one_line.(levels)], '\t') * ending, reals(values, what, rows)
end

# Of a named tuple, a dictionary, or anything whose properties are its columns, as a
# DataFrame's are.
columns_of(frame::AbstractDict)::Vector{Pair{String,Any}} =
    sort!(Pair{String,Any}[string(name) => column for (name, column) in frame]; by=first)

function columns_of(frame::Any)::Vector{Pair{String,Any}}
    isempty(propertynames(frame)) &&
        throw(ArgumentError("data must be a path, a matrix or a table, not $(summary(frame))"))
    return Pair{String,Any}[string(name) => getproperty(frame, name) for name in propertynames(frame)]
end
