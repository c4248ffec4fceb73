@testset "close" begin
    problem, graph = mean_problem(), alternating()
    solver = Solver(problem, graph)
    @test repr(solver) == "Solver(dimension 3, 3 agents)"
    foreach(close, [problem, graph, graph])
    @test repr(graph) == "Graph(closed)"
    @test run!(solver).x ≈ MEAN atol = 1e-6
    @test_throws ProxmeshError clear_regularizer!(problem)
    @test_throws ArgumentError deepcopy(solver)

    solver = set_callback!(close, slow_solver())
    @test occursin("is closed", complaint(() -> run!(solver)))
    @test_throws ProxmeshError request_stop!(solver)
end

@testset "a running solver cannot be changed" begin
    for misuse in [run!, solver -> set_l1!(solver.problem, 1)]
        @test occursin("from a callback", complaint(() -> solve_with(:iteration, misuse)))
    end
    elsewhere(solver) = throw(fetch(@async thrown(() -> solution(solver))))
    @test occursin("another task", complaint(() -> solve_with(:iteration, elsewhere)))
end

# Runs a solver whose loss refers back to it.
@noinline function abandon_cycle(collected)
    owner = finalizer(_ -> collected[] = true, Ref{Any}())
    owner[] = mean_solver((agent, x) -> owner[] === nothing || distance(agent, x))
    run!(owner[])
    return nothing
end

@testset "a cycle through a callback is collected" begin
    collected = Ref(false)
    abandon_cycle(collected)
    GC.gc()
    @test collected[]
end

@testset "the first finalizer needs no lock" begin
    Proxmesh.__init__()
    kept = Ref(true)
    problem = set_loss!((_, x) -> kept[], Problem(1, 1))
    closure = only(problem.handle.closures)
    lock(Proxmesh.LOAD_LOCK) do
        wait(@async finalize(problem.handle))
    end
    @test closure.released
end
