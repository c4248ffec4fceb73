# Owns the library's handles, and makes every call on them safe.

"A failure that the library reported. `status` is its short name."
struct ProxmeshError <: Exception
    status::String
    message::String
end

status_name(status::Integer)::String = unsafe_string(c_status_name(status))

function Base.showerror(io::IO, error::ProxmeshError)
    print(io, "ProxmeshError (", error.status, "): ", error.message)
    if occursin(r"(agent|coordinate|round|row|column|group)s? \d", error.message)
        print(io, "\nThe library counts from 0: add 1 for Julia's numbers.")
    end
end

# What a callback threw, and where.
struct Failure
    error::Any
    backtrace::Vector
end

# The error keeps its type, and Julia shows the callback's backtrace as its cause.
function throw_again(failure::Failure)
    try
        throw(CapturedException(failure.error, failure.backtrace))
    catch
        throw(failure.error)
    end
end

# One call in progress. It collects what its callbacks throw.
mutable struct Call
    task::Task
    # Handles that the call needs to itself.
    exclusive::Vector{Any}
    # Whether it may overlap any other.
    concurrent::Bool
    failure::Union{Nothing,Failure}
end

# The user_data of a callback.
mutable struct Closure
    body::Any
    released::Bool
end

# Callbacks hang on the handle and on nothing global, so the collector can free a cycle
# that runs through one.
mutable struct Handle
    kind::String
    pointer::Ptr{Cvoid}
    destroy::Any
    closed::Bool
    calls::Vector{Call}
    closures::Vector{Closure}
    # Handles whose callbacks the library may call through this one.
    dependencies::Vector{Handle}
end

# An object of the library, freed by `close` or by its finalizer.
abstract type Object end

const CALLS_LOCK = ReentrantLock()

function Handle(kind::String, @nospecialize(destroy::Function), dependencies::Handle...)
    # This looks the function up, which takes a lock that a finalizer cannot wait for.
    destroy(C_NULL)
    handle = Handle(kind, C_NULL, destroy, false, [], [], collect(Handle, dependencies))
    return finalizer(free!, handle)
end

function free!(handle::Handle)::Nothing
    address, handle.pointer, handle.closed = handle.pointer, C_NULL, true
    address == C_NULL || disable_sigint(() -> handle.destroy(address))
    return nothing
end

"Frees the object, after any call on it that is in progress."
function Base.close(object::Object)::Nothing
    lock(CALLS_LOCK) do
        object.handle.closed = true
        isempty(object.handle.calls) && free!(object.handle)
    end
    return nothing
end

Base.isopen(object::Object)::Bool = !object.handle.closed

Base.deepcopy_internal(handle::Handle, ::IdDict) =
    throw(ArgumentError("a $(handle.kind) cannot be copied"))

function Base.show(io::IO, object::Object)
    print(io, object.handle.kind, "(", isopen(object) ? contents(object) : "closed", ")")
end

refuse(handle::Handle, reason::String) =
    throw(ProxmeshError(status_name(ERROR_STATE), "this $(handle.kind) $reason"))

function admit(handle::Handle, call::Call)::Nothing
    exclusive = handle in call.exclusive
    for other in handle.calls
        (call.concurrent || other.concurrent) && continue
        if other.task === call.task
            exclusive && refuse(handle, "cannot be changed or run from a callback")
        elseif exclusive || handle in other.exclusive ||
               handle.kind in ("Solver", "Peer", "ZmqLinks")
            refuse(handle, "is in use by another task")
        end
    end
    push!(handle.calls, call)
    return nothing
end

function leave(handle::Handle, call::Call)::Nothing
    filter!(other -> other !== call, handle.calls)
    handle.closed && isempty(handle.calls) && free!(handle)
    return nothing
end

function current_calls()::Vector{Call}
    return get!(() -> Call[], task_local_storage(), :proxmesh_calls)
end

to_c(@nospecialize(value))::Any =
    value isa Object ? value.handle.pointer : value === nothing ? C_NULL : value
to_c(objects::Vector{<:Object})::Vector{Ptr{CLinear}} = map(to_c, objects)

objects_in(@nospecialize(value))::Vector =
    value isa Object ? [value] : value isa Vector{<:Object} ? value : []

# Calls a C function, and throws an error status other than `allowed`.
function checked_call(@nospecialize(f::Function), arguments::Vector{Any},
                      exclusive::Vector{Any}, allowed::Int32; concurrent::Bool=false)::Int32
    given = Handle[object.handle for value in arguments for object in objects_in(value)]
    handles = reduce(vcat, [handle.dependencies for handle in given]; init=given)
    task = current_task()
    call, sticky = Call(task, exclusive, concurrent, nothing), task.sticky
    # An interrupt must not unwind C++ frames; callbacks let it through.
    return disable_sigint() do
        push!(current_calls(), call)
        try
            # The library's messages are thread-local, and a callback may yield.
            task.sticky = true
            lock(CALLS_LOCK) do
                foreach(handle -> handle.closed && refuse(handle, "is closed"), given)
                foreach(handle -> admit(handle, call), handles)
            end
            status = f(Any[to_c(value) for value in arguments]...)::Int32
            call.failure === nothing || throw_again(call.failure)
            (status >= 0 || status == allowed) && return status
            throw(ProxmeshError(status_name(status), unsafe_string(c_last_error())))
        finally
            pop!(current_calls())
            task.sticky = sticky
            lock(() -> foreach(handle -> leave(handle, call), handles), CALLS_LOCK)
        end
    end
end

query(@nospecialize(f::Function), @nospecialize(arguments...))::Int32 =
    checked_call(f, Any[arguments...], [], OK)

# False if what is asked for is absent.
available(@nospecialize(f::Function), @nospecialize(arguments...))::Bool =
    checked_call(f, Any[arguments...], [], ERROR_UNAVAILABLE) == OK

function change(@nospecialize(f::Function), object::Object, @nospecialize(arguments...))
    checked_call(f, Any[object, arguments...], Any[object.handle], OK)
    return object
end

function create!(handle::Handle, ::Type{T}, @nospecialize(f::Function),
                 @nospecialize(arguments...))::Handle where {T}
    address = Ref(Ptr{T}(C_NULL))
    try
        query(f, arguments..., address)
    finally
        handle.pointer = address[]
    end
    return handle
end
