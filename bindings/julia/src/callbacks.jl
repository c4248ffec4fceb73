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

function (::On{name})(data::Ptr{Cvoid}, arguments...) where {name}
    body = closure_at(data).body
    # Some registrations share one user_data between two callbacks.
    code = shielded(body isa NamedTuple ? body[name] : body,
                    name === :exchange ? EXCHANGE_FAILED : CALLBACK_FATAL, arguments...)
    return name === :abort || name === :log ? nothing : code
end

# Ctrl-C between iterations is a stop, after which the solve can continue.
function (::On{:iteration})(data::Ptr{Cvoid}, ::Ptr{CSolver})::Int32
    code = shielded(closure_at(data).body, CALLBACK_FATAL)
    failure = last(current_calls()).failure
    failure === nothing && return code
    return failure.error isa InterruptException ? CALLBACK_STOP : CALLBACK_FATAL
end

# May run in a finalizer, so it takes no lock.
function (::On{:release})(data::Ptr{Cvoid})::Nothing
    closure = closure_at(data)
    closure.released, closure.body = true, nothing
    return nothing
end
