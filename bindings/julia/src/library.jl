# Finds and loads the shared libraries, each when it is first needed.

"A shared library is missing, or has the wrong version."
struct LibraryError <: Exception
    message::String
end

Base.showerror(io::IO, error::LibraryError) = print(io, error.message, """

    Install the proxmesh .deb, or in a checkout of proxmesh run
      cmake -S . -B build && cmake --build build && cmake --install build
    If the library is in an unusual folder, set PROXMESH_LIBRARY_DIR to that folder.""")

const LOAD_LOCK = ReentrantLock()
const LIBRARIES = Dict{String,Ptr{Cvoid}}()

# Where to look, in order; "" stands for the loader's own path.
function library_directories()::Vector{String}
    given = get(ENV, "PROXMESH_LIBRARY_DIR", "")
    isempty(given) || return [abspath(given)]
    prefixes = [joinpath(homedir(), ".local"), "/usr/local", "/opt/proxmesh"]
    folders = ["lib", "lib64", "lib/$(Sys.ARCH)-linux-gnu"]
    return [""; [joinpath(prefix, folder) for prefix in prefixes for folder in folders]]
end

function open_library(stem::String, directories::Vector{String})::Ptr{Cvoid}
    name = "lib$stem.so.$VERSION_MAJOR"
    reasons = ["Cannot load $name:"]
    for directory in directories
        path = joinpath(directory, name)
        try
            # Julia's default adds RTLD_DEEPBIND, which splits the C++ runtime in two.
            return Libdl.dlopen(path, Libdl.RTLD_LAZY)
        catch error
            error isa ErrorException || rethrow()
            (directory == directories[1] || isfile(path)) && push!(reasons, error.msg)
        end
    end
    throw(LibraryError(join(reasons, "\n")))
end

function find_symbol(library::Ptr{Cvoid}, name::String)::Ptr{Cvoid}
    address = Libdl.dlsym_e(library, "proxmesh_$name")
    address == C_NULL && throw(LibraryError("$(Libdl.dlpath(library)) lacks proxmesh_$name"))
    return address
end

function open_core()::Ptr{Cvoid}
    core = open_library("proxmesh", library_directories())
    found = VersionNumber(unsafe_string(ccall(find_symbol(core, "version"), Cstring, ())))
    if found.major != VERSION_MAJOR || found.minor < VERSION_MINOR
        throw(LibraryError("$(Libdl.dlpath(core)) has version $found, but this package " *
                           "needs $VERSION_MAJOR.$VERSION_MINOR or a later $VERSION_MAJOR.x."))
    end
    return core
end

# The address of proxmesh_<name>. A plugin lies beside the core.
function resolve(name::String)::Ptr{Cvoid}
    lock(LOAD_LOCK) do
        library = get!(open_core, LIBRARIES, "core")
        part = String(first(split(name, '_')))
        if part in ("linear", "mpi", "zmq")
            directory = dirname(Libdl.dlpath(library))
            library = get!(() -> open_library("proxmesh_$part", [directory]), LIBRARIES, part)
        end
        find_symbol(library, name)
    end
end

"The version of the libproxmesh in use."
library_version()::VersionNumber = VersionNumber(unsafe_string(c_version()))
