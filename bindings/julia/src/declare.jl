# What the generated declarations of abi.jl rest on.

abstract type CFunction{name} end

# A pointer to a proxmesh_<name>_fn.
const Fn{name} = Ptr{CFunction{name}}

# C's way into a proxmesh_<name>_fn. Its methods are in callbacks.jl.
struct On{name} end

const ADDRESSES = Base.RefValue{Ptr{Cvoid}}[]

# An address is looked up at its first use, and never kept from precompilation.
__init__()::Nothing = foreach(address -> address[] = C_NULL, ADDRESSES)

# Defines c_<name>, which calls proxmesh_<name>.
macro abi(declaration::Expr)
    signature, returns = declaration.args
    name, parameters = signature.args[1], signature.args[2:end]
    names = [parameter.args[1] for parameter in parameters]
    types = [parameter.args[2] for parameter in parameters]
    address = Symbol(:ADDRESS_, name)
    return esc(quote
        const $address = Ref(C_NULL)
        push!(ADDRESSES, $address)
        function $(Symbol(:c_, name))($(names...))
            $address[] == C_NULL && ($address[] = resolve($(string(name))))
            return ccall($address[], $returns, ($(types...),), $(names...))
        end
    end)
end
