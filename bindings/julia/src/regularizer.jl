# h is a sum of terms on disjoint blocks of coordinates, restricted to the bounds. Setting
# the same kind of term on the same block replaces it.

const Block = Union{Colon,AbstractUnitRange{<:Integer}}
const Bound = Union{Nothing,Real,Reals}

# The block's zero-based start, and its size.
span(problem::Problem, ::Colon)::Tuple{Int,Int} = (0, problem.dimension)

function span(problem::Problem, block::AbstractUnitRange)::Tuple{Int,Int}
    first(block) >= 1 && last(block) <= problem.dimension ||
        throw(ArgumentError("block is $block, but must be within 1:$(problem.dimension)"))
    return first(block) - 1, length(block)
end

"`weight * Σ factors[j] |x_j|`"
function set_l1!(problem::Problem, weight::Real; factors::Optional{Reals}=nothing,
                 block::Block=:)::Problem
    start, count = span(problem, block)
    return change(c_problem_set_l1, problem, start, count, weight,
                  spread(factors, "factors", count))
end

"`l1_weight ‖x‖₁ + l2_weight ‖x‖₂²`"
set_elastic_net!(problem::Problem, l1_weight::Real, l2_weight::Real; block::Block=:) =
    change(c_problem_set_elastic_net, problem, span(problem, block)..., l1_weight, l2_weight)

"`weight ‖x‖₂`"
set_l2_norm!(problem::Problem, weight::Real; block::Block=:) =
    change(c_problem_set_l2_norm, problem, span(problem, block)..., weight)

"""
`weight * Σ factors[g] ‖x_g‖₂ + l1_weight ‖x‖₁`, where `groups[j]` is the group of the
block's coordinate `j`.
"""
function set_group_lasso!(problem::Problem, weight::Real, groups::AbstractVector{<:Integer};
                          l1_weight::Real=0, factors::Optional{Reals}=nothing,
                          block::Block=:)::Problem
    start, count = span(problem, block)
    return change(c_problem_set_group_lasso, problem, start, count, weight, l1_weight,
                  grouping(groups, factors, count)...)
end

"`set_group_lasso!`, with `l1_weight * Σ l1_factors[j] |x_j|` as its second part."
function set_sparse_group_lasso!(problem::Problem, weight::Real,
                                 groups::AbstractVector{<:Integer}, l1_weight::Real;
                                 l1_factors::Optional{Reals}=nothing,
                                 factors::Optional{Reals}=nothing, block::Block=:)::Problem
    start, count = span(problem, block)
    return change(c_problem_set_sparse_group_lasso, problem, start, count, weight, l1_weight,
                  grouping(groups, factors, count)..., spread(l1_factors, "l1_factors", count))
end

# The C functions' num_groups, groups and factors.
function grouping(groups::AbstractVector{<:Integer}, factors::Optional{Reals}, count::Int)
    length(groups) == count ||
        throw(DimensionMismatch("groups has $(length(groups)) entries, but must have $count"))
    num_groups = factors === nothing ? reduce(max, groups; init=1) : length(factors)
    members = Int32[zero_based(group, "a group", num_groups) for group in groups]
    return num_groups, members, spread(factors, "factors", num_groups)
end

"`weight * Σ |x[j+1] - x[j]|`"
set_total_variation!(problem::Problem, weight::Real; block::Block=:) =
    change(c_problem_set_total_variation, problem, span(problem, block)..., weight)

"`weight` times the sum of the singular values of `reshape(x[block], dims)`."
function set_nuclear_norm!(problem::Problem, weight::Real, dims::Tuple{Integer,Integer};
                           block::Block=:)::Problem
    start, count = span(problem, block)
    prod(dims) == count ||
        throw(DimensionMismatch("dims is $dims, but the block has $count coordinates"))
    return change(c_problem_set_nuclear_norm, problem, start, dims..., weight)
end

"`‖x‖₁ ≤ radius`"
set_l1_ball!(problem::Problem, radius::Real; block::Block=:) =
    change(c_problem_set_l1_ball, problem, span(problem, block)..., radius)

"`‖x‖₂ ≤ radius`"
set_l2_ball!(problem::Problem, radius::Real; block::Block=:) =
    change(c_problem_set_l2_ball, problem, span(problem, block)..., radius)

"`x ≥ 0` and `Σ x = total`"
set_simplex!(problem::Problem, total::Real=1; block::Block=:) =
    change(c_problem_set_simplex, problem, span(problem, block)..., total)

"`normal ⋅ x ≤ offset`"
function set_half_space!(problem::Problem, normal::Reals, offset::Real;
                         block::Block=:)::Problem
    start, count = span(problem, block)
    return change(c_problem_set_half_space, problem, start, count,
                  reals(normal, "normal", count), offset)
end

"""
    set_prox!(prox, problem; value, block)

Your own convex term. `prox(v, step)` returns the minimizer of
`value(z) + ‖z - v‖² / (2 step)`, and the optional `value(x)` is `Inf` outside a constraint.
"""
function set_prox!(prox::Any, problem::Problem; value::Any=nothing, block::Block=:)::Problem
    apply(count::Int64, step::Float64, v::Ptr{Float64}, z::Ptr{Float64}) =
        store(z, prox(load(v, count), step), "the result of prox", count)
    measure(count::Int64, x::Ptr{Float64}, result::Ptr{Float64}) =
        store(result, value(load(x, count)), "the regularizer's value")
    return change(c_problem_set_prox, problem, span(problem, block)..., prox_fn(),
                  value === nothing ? nothing : value_fn(),
                  keep!(problem.handle, (prox=apply, value=measure))...)
end

"`lower ≤ x ≤ upper`, on top of any term. A bound is a number, a vector or `nothing`."
function set_bounds!(problem::Problem, lower::Bound, upper::Bound; block::Block=:)::Problem
    start, count = span(problem, block)
    return change(c_problem_set_bounds, problem, start, count, spread(lower, "lower", count),
                  spread(upper, "upper", count))
end

"The bounds `0 ≤ x`."
set_nonnegative!(problem::Problem; block::Block=:) =
    change(c_problem_set_nonnegative, problem, span(problem, block)...)

"Removes every term and bound."
clear_regularizer!(problem::Problem)::Problem = change(c_problem_clear_regularizer, problem)

"The minimizer of `h(z) + ‖z - v‖² / (2 step)`."
function evaluate_prox(problem::Problem, v::Reals, step::Real=1)::Vector{Float64}
    n = problem.dimension
    z = zeros(n)
    query(c_problem_evaluate_prox, problem, step, n, reals(v, "v", n), z)
    return z
end

"`h(x)`"
function evaluate_regularizer(problem::Problem, x::Reals)::Float64
    n, value = problem.dimension, Ref(0.0)
    query(c_problem_evaluate_regularizer, problem, n, reals(x, "x", n), value)
    return value[]
end
