# What is minimized: each agent's loss. regularizer.jl adds h.

"""
    Problem(dimension, num_agents)

Minimize `(1/num_agents) Σ g_i(x) + h(x)`. Callbacks get their own copy of `x`. Without
the keyword `agent`, a call applies to every agent. A change reaches live solvers at their
next run or step.
"""
struct Problem <: Object
    handle::Handle
    dimension::Int
    num_agents::Int
    # By a manifold's agent and start, as C counts them.
    tangent_sizes::Dict{Tuple{Int32,Int64},Int}
    private_sizes::Dict{Int,Int}

    function Problem(dimension::Integer, num_agents::Integer)
        handle = create!(Handle("Problem", c_problem_destroy), CProblem, c_problem_create,
                         dimension, num_agents)
        return new(handle, dimension, num_agents, Dict(), Dict())
    end
end

contents(problem::Problem)::String =
    "dimension $(problem.dimension), $(problem.num_agents) agents"

function unpack(returned::Any, who::String, parts::String...)::Tuple
    returned isa Tuple && length(returned) == length(parts) && return returned
    throw(ArgumentError("$who must return ($(join(parts, ", "))), not $(summary(returned))"))
end

# The body of a loss or curvature callback. `evaluate(agent, x, value_wanted,
# gradient_wanted)` returns what is stored in each of the outputs.
function loss_body(@nospecialize(evaluate))::Function
    return within_domain() do index::Int32, n::Int64, x::Ptr{Float64}, outputs::Ptr{Float64}...
        agent = Int(index) + 1
        parts = evaluate(agent, load(x, n), outputs[1] != C_NULL, outputs[2] != C_NULL)
        store(outputs[1], parts[1], "agent $agent's value")
        store(outputs[2], parts[2], "agent $agent's gradient", n)
        length(outputs) == 3 && store(outputs[3], parts[3], "agent $agent's matrix", n, n)
    end
end

function register_loss!(@nospecialize(evaluate), problem::Problem,
                        agent::Optional{Integer}, with_value::Int32)::Problem
    return change(c_problem_set_loss, problem, agent_or_all(agent, problem.num_agents),
                  loss_fn(), with_value, keep!(problem.handle, loss_body(evaluate))...)
end

"""
    set_loss!(loss, problem; agent)

`loss(agent, x)` returns `(value, gradient)`, or throws `OutsideDomain()`. A new loss
drops the agent's curvature, scatter and Lipschitz constant.
"""
function set_loss!(loss::Any, problem::Problem; agent::Optional{Integer}=nothing)::Problem
    return register_loss!(problem, agent, WITH_VALUE) do index, x, _, _
        unpack(loss(index, x), "agent $index's loss", "value", "gradient")
    end
end

"""
    set_gradient!(gradient, problem; value, agent)

A loss given by `gradient(agent, x)`, with or without `value(agent, x)`.
"""
function set_gradient!(gradient::Any, problem::Problem; value::Any=nothing,
                       agent::Optional{Integer}=nothing)::Problem
    with_value = value === nothing ? WITHOUT_VALUE : WITH_VALUE
    return register_loss!(problem, agent, with_value) do index, x, wants_value, wants_gradient
        (wants_value ? value(index, copy(x)) : nothing,
         wants_gradient ? gradient(index, x) : nothing)
    end
end

"""
    set_curvature!(curvature, problem; agent)

`curvature(agent, x)` returns `(value, gradient, matrix)`, with a symmetric Gauss-Newton
or Hessian matrix for the method newton.
"""
function set_curvature!(curvature::Any, problem::Problem;
                        agent::Optional{Integer}=nothing)::Problem
    body = loss_body() do index, x, _, _
        unpack(curvature(index, x), "agent $index's curvature", "value", "gradient", "matrix")
    end
    return change(c_problem_set_curvature, problem, agent_or_all(agent, problem.num_agents),
                  curvature_fn(), keep!(problem.handle, body)...)
end

const SCATTER_FORMS =
    Dict(SCATTER_DIAGONAL => :diagonal, SCATTER_BOUND => :bound, SCATTER_HESSIAN => :hessian)

"""
    set_scatter!(scatter, problem; loss_cost, matrix_cost, agent)

`scatter(agent, form, x)` returns `(weight, means, matrix)`: the curvature of a sum over
rows, as `weight * means * means' + matrix`. The form is `:hessian` at `x`, a `:bound` on
it at any `x`, or that bound's `:diagonal`, with a vector for the matrix. The costs count
the multiplications in one call of the loss, and in one whole matrix.
"""
function set_scatter!(scatter::Any, problem::Problem; loss_cost::Real, matrix_cost::Real,
                      agent::Optional{Integer}=nothing)::Problem
    function body(index::Int32, n::Int64, form::Int32, x::Ptr{Float64},
                  outputs::Ptr{Float64}...)
        who = "agent $(index + 1)'s"
        parts = unpack(scatter(Int(index) + 1, SCATTER_FORMS[form], load(x, n)),
                       "$who scatter", "weight", "means", "matrix")
        dims = form == SCATTER_DIAGONAL ? (n,) : (n, n)
        store(outputs[1], parts[1], "$who weight")
        store(outputs[2], parts[2], "$who vector of means", n)
        store(outputs[3], parts[3], "$who scatter", dims...)
    end
    return change(c_problem_set_scatter, problem, agent_or_all(agent, problem.num_agents),
                  scatter_fn(), loss_cost, matrix_cost, keep!(problem.handle, body)...)
end

"""
    set_lipschitz!(problem, constant; agent)
    set_lipschitz!(constant_of, problem; agent)

The gradient's Lipschitz constant. `constant_of(agent)` is called only if the method needs
the constant.
"""
function set_lipschitz!(problem::Problem, constant::Real;
                        agent::Optional{Integer}=nothing)::Problem
    return change(c_problem_set_lipschitz, problem, agent_or_all(agent, problem.num_agents),
                  constant)
end

function set_lipschitz!(constant_of::Any, problem::Problem;
                        agent::Optional{Integer}=nothing)::Problem
    body(index::Int32, result::Ptr{Float64}) =
        store(result, constant_of(Int(index) + 1), "agent $(index + 1)'s Lipschitz constant")
    return change(c_problem_set_lipschitz_callback, problem,
                  agent_or_all(agent, problem.num_agents), lipschitz_fn(),
                  keep!(problem.handle, body)...)
end

"Compares gradients with finite differences, and throws a `ProxmeshError` for a wrong one."
function check_gradient(problem::Problem, x::Reals; agent::Optional{Integer}=nothing,
                        tolerance::Real=1e-6)::Nothing
    n = problem.dimension
    query(c_problem_check_gradient, problem, agent_or_all(agent, problem.num_agents), n,
          reals(x, "x", n), tolerance)
    return nothing
end

"The agent's loss at `x`, or `nothing` for a loss without values, and its gradient."
function evaluate_loss(problem::Problem, agent::Integer,
                       x::Reals)::Tuple{Optional{Float64},Vector{Float64}}
    n = problem.dimension
    point = (problem, zero_based(agent, "agent", problem.num_agents), n, reals(x, "x", n))
    value, gradient = Ref(0.0), zeros(n)
    available(c_problem_evaluate_loss, point..., value, gradient) && return value[], gradient
    query(c_problem_evaluate_loss, point..., nothing, gradient)
    return nothing, gradient
end
