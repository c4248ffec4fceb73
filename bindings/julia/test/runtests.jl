using Proxmesh, SparseArrays, Test

include("problems.jl")

@testset "Proxmesh" begin
    include("solver.jl")
    include("callbacks.jl")
    include("lifetime.jl")
    include("regularizer.jl")
    include("graph.jl")
    include("transport.jl")
    include("peer.jl")
    include("sparse.jl")
    include("zmq.jl")
    include("linear.jl")
end
