# The C callbacks. Each passes its arguments on to the Closure in its user data.

"Throw it from a loss to make the solver try a shorter step."
struct OutsideDomain <: Exception end

# The body of a callback that may throw OutsideDomain.
function within_domain(@nospecialize(body))::Function
    return function (arguments...)
        try
            body(arguments...)
            return CALLBACK_OK
        catch error
            error isa OutsideDomain && return CALLBACK_OUTSIDE_DOMAIN
            rethrow()
        end
    end
end

# The user_data and release that keep `body` alive for as long as the library needs it.
function keep!(handle::Handle, @nospecialize(body))::Tuple{Ptr{Cvoid},Ptr{Cvoid}}
    closure = Closure(body, false)
    lock(CALLS_LOCK) do
        push!(filter!(kept -> !kept.released, handle.closures), closure)
    end
    return pointer_from_objref(closure), release_fn()
end

has_callbacks(handle::Handle)::Bool = any(kept -> !kept.released, handle.closures)

closure_at(data::Ptr{Cvoid})::Closure = unsafe_pointer_to_objref(data)

function describe(@nospecialize(error))::String
    text = try
        sprint(showerror, error)
    catch
        string(typeof(error))
    end
    return replace(text, '\0' => ' ')
end

# Runs a callback's body. What it throws is kept for the call in progress to rethrow.
function shielded(@nospecialize(body), failure_code::Int32,
                  @nospecialize(arguments...))::Int32
    try
        code = reenable_sigint(() -> body(arguments...))
        return code === nothing ? CALLBACK_OK : code
    catch error
        call = last(current_calls())
        call.failure === nothing && (call.failure = Failure(error, catch_backtrace()))
        c_set_last_error(describe(error))
        return failure_code
    end
end

on_call(data::Ptr{Cvoid}, arguments...)::Int32 =
    shielded(closure_at(data).body, CALLBACK_FATAL, arguments...)

# These registrations share one user_data between two callbacks.
on_prox(data::Ptr{Cvoid}, arguments...)::Int32 =
    shielded(closure_at(data).body.prox, CALLBACK_FATAL, arguments...)
on_value(data::Ptr{Cvoid}, arguments...)::Int32 =
    shielded(closure_at(data).body.value, CALLBACK_FATAL, arguments...)
on_exchange(data::Ptr{Cvoid}, arguments...)::Int32 =
    shielded(closure_at(data).body.exchange, EXCHANGE_FAILED, arguments...)

function on_abort(data::Ptr{Cvoid}, notice::Cstring)::Nothing
    shielded(closure_at(data).body.abort, CALLBACK_FATAL, notice)
    return nothing
end

function on_log(data::Ptr{Cvoid}, level::Int32, line::Cstring)::Nothing
    on_call(data, level, line)
    return nothing
end

# Ctrl-C between iterations is a stop, after which the solve can continue.
function on_iteration(data::Ptr{Cvoid}, ::Ptr{CSolver})::Int32
    code = shielded(closure_at(data).body, CALLBACK_FATAL)
    failure = last(current_calls()).failure
    failure === nothing && return code
    return failure.error isa InterruptException ? CALLBACK_STOP : CALLBACK_FATAL
end

# May run in a finalizer, so it takes no lock.
function on_release(data::Ptr{Cvoid})::Nothing
    closure = closure_at(data)
    closure.released, closure.body = true, nothing
    return nothing
end

release_fn() = @cfunction(on_release, Cvoid, (Ptr{Cvoid},))
loss_fn() = @cfunction(on_call, Int32,
    (Ptr{Cvoid}, Int32, Int64, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}))
curvature_fn() = @cfunction(on_call, Int32,
    (Ptr{Cvoid}, Int32, Int64, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}))
scatter_fn() = @cfunction(on_call, Int32,
    (Ptr{Cvoid}, Int32, Int64, Int32, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}))
lipschitz_fn() = @cfunction(on_call, Int32, (Ptr{Cvoid}, Int32, Ptr{Float64}))
prox_fn() = @cfunction(on_prox, Int32,
    (Ptr{Cvoid}, Int64, Float64, Ptr{Float64}, Ptr{Float64}))
value_fn() = @cfunction(on_value, Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}))
round_fn() = @cfunction(on_call, Int32, (Ptr{Cvoid}, Int64, Ptr{CGraph}))
iteration_fn() = @cfunction(on_iteration, Int32, (Ptr{Cvoid}, Ptr{CSolver}))
log_fn() = @cfunction(on_log, Cvoid, (Ptr{Cvoid}, Int32, Cstring))
exchange_fn() = @cfunction(on_exchange, Int32,
    (Ptr{Cvoid}, Int64, Int32, Ptr{Int32}, Ptr{Ptr{UInt8}}, Ptr{Int64}, Ptr{Ptr{UInt8}},
     Ptr{Int64}, Float64, Ptr{Int32}, Ptr{UInt8}))
abort_fn() = @cfunction(on_abort, Cvoid, (Ptr{Cvoid}, Cstring))
plus_fn() = @cfunction(on_call, Int32,
    (Ptr{Cvoid}, Int32, Int32, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}))
sparse_fn() = @cfunction(on_call, Int32,
    (Ptr{Cvoid}, Int32, Int64, Ptr{Float64}, Ptr{Float64}, Int64, Ptr{Float64}, Int64,
     Ptr{Float64}))
