# The package's own tests, then those that need the checkout or the build.

import Sockets

const SOURCE = joinpath(@__DIR__, "..", "..", "..")

include(joinpath(SOURCE, "bindings", "julia", "test", "runtests.jl"))

# The problem of ../reference.c, with its order of operations.
function reference_problem(before_loss)
    problem = set_loss!(Problem(4, 3)) do agent, x
        before_loss()
        d = [x[j] - (agent + 3j - 8) / 4 for j in 1:4]
        q = [1 + d[j] * d[j] for j in 1:4]
        (foldl(+, [d[j] * d[j] / q[j] + x[j] * x[j] / 8 for j in 1:4]),
         [2d[j] / (q[j] * q[j]) + x[j] / 4 for j in 1:4])
    end
    return set_prox!(problem; value=x -> foldl(+, map(abs, x)) / 8) do v, step
        [entry - clamp(entry, -step / 8, step / 8) for entry in v]
    end
end

function distance_from_c(method, before_loss)
    x = run!(Solver(reference_problem(before_loss), alternating(); method=method)).x
    return maximum(abs, x - parse.(Float64, readlines(`$(ENV["PROXMESH_REFERENCE"]) $method`)))
end

@testset "matches C" begin
    for method in ["auto", "next", "dpg"]
        @test distance_from_c(method, () -> nothing) <= 1e-12
    end
    # Nothing but the solver refers to the problem, its closures or the graph.
    calls = Ref(0)
    @test distance_from_c("auto", () -> (calls[] += 1) % 8 == 1 && GC.gc()) <= 1e-12
end

@testset "finding the library" begin
    failure(directory) = withenv("PROXMESH_LIBRARY_DIR" => directory) do
        sprint(showerror, thrown(Proxmesh.open_core))
    end
    @test occursin(r"Cannot load libproxmesh.so.1.*cmake --install"s, failure(@__DIR__))
    @test :LibraryError in names(Proxmesh)
    @test occursin("has version 2.0.0", failure(ENV["PROXMESH_FUTURE_DIR"]))
    project = read(joinpath(SOURCE, "bindings", "julia", "Project.toml"), String)
    @test occursin("version = \"$(Proxmesh.library_version())\"", project)
end

function output_of(action)
    mktemp() do path, io
        redirect_stdout(action, io)
        flush(io)
        read(path, String)
    end
end

run_example(name, scope=Module()) =
    Base.include(scope, joinpath(SOURCE, "examples", "julia", name))

example_output(name) = output_of(() -> run_example(name))

# Julia 1.5 cannot tell which port the system chose for a UDP socket.
function is_free(port)
    link = Sockets.UDPSocket()
    bound = bind(link, Sockets.localhost, port)
    close(link)
    return bound
end

# Each agent is a task with ARGS of its own.
function peer_example_output(num_agents)
    free = Iterators.filter(is_free, rand(20000:30000):32000)
    ports = string.(collect(Iterators.take(free, num_agents)))
    return output_of() do
        @sync for agent in 1:num_agents
            scope = Module()
            Core.eval(scope, :(ARGS = $([string(agent); ports])))
            @async run_example("peer.jl", scope)
        end
    end
end

@testset "examples" begin
    @test example_output("robust_mean.jl") == "converged: [1.0, 0.0]\n"
    @test example_output("own_prox.jl") == "converged: [0.6, 0.8]\n"
    # The mean reading is (1.5, 0.05), and the L1 term takes 0.5 off.
    @test peer_example_output(2) == "converged [1.0, 0.0]\n"^2
end
