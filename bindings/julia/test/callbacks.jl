# A solve in which `callback` is the one of this kind.
function solve_with(kind, @nospecialize(callback))
    problem = mean_problem()
    graph = kind == :graph ? declare_connectivity!(Graph(callback, 3), 3) : alternating()
    solver = Solver(problem, graph; method=kind == :lipschitz ? :next : :auto)
    kind == :loss && set_loss!(callback, problem)
    kind == :curvature && set_curvature!(callback, problem)
    kind == :scatter && set_scatter!(callback, problem; loss_cost=1, matrix_cost=1)
    kind == :lipschitz && set_lipschitz!(callback, problem)
    kind == :prox && set_prox!(callback, problem)
    kind == :value && set_prox!((v, _) -> v, problem; value=callback)
    kind == :iteration && set_callback!(callback, solver)
    kind == :log && set_log!(callback, solver)
    return run!(solver)
end

@testset "failing callbacks" begin
    returning = [:loss, :curvature, :scatter, :lipschitz, :prox, :value, :graph]
    for kind in [returning; :iteration; :log]
        @test thrown(() -> solve_with(kind, (_...) -> throw(KeyError(kind)))) === KeyError(kind)
    end
    for kind in returning
        @test occursin(r"nothing"i, complaint(() -> solve_with(kind, (_...) -> nothing)))
    end
    @test_throws DimensionMismatch solve_with(:loss, (_, x) -> (0.0, zeros(2)))
    @test_throws ArgumentError solve_with(:loss, (_, x) -> (x, 0.0))
    @test occursin(r"agent 1.*counts from 0"s,
                   complaint(() -> solve_with(:loss, (i, x) -> (0.0, x / (i - 2)))))
end

@noinline faulty_loss(_, x) = throw(KeyError(:faulty))

@testset "a callback's backtrace is kept" begin
    shown = try
        solve_with(:loss, faulty_loss)
    catch
        stack = VERSION < v"1.7" ? Base.catch_stack() : current_exceptions()
        join(sprint(showerror, error, backtrace) for (error, backtrace) in stack)
    end
    @test occursin("faulty_loss", shown)
end

@testset "an argument may be kept and changed" begin
    kept = []
    result = solve_with(:loss, function (agent, x)
        x .-= TARGETS[agent]
        push!(kept, (x, copy(x)))
        sum(abs2, x) / 2, view(x, :)
    end)
    @test result.x == run!(mean_solver()).x
    @test all(pair -> pair[1] == pair[2], kept)
end

@testset "least squares with a scatter takes two passes" begin
    # The times are far from zero, and the noise is orthogonal to both columns.
    times(agent) = 4.0 * (agent - 1) .+ (0:3)
    for (model, expected) in (:auto => [:bound], :diagonal => [:diagonal],
                              :every_pass => [:bound, :hessian])
        problem = set_loss!(Problem(2, 2)) do agent, x
            rows = [1e6 .+ times(agent) ones(4)]
            residuals = rows * x - 2 * times(agent) - [1, -1, -1, 1]
            sum(abs2, residuals) / 2, rows' * residuals
        end
        forms = Set{Symbol}()
        set_scatter!(problem; loss_cost=16, matrix_cost=8) do agent, form, _
            push!(forms, form)
            4, [1e6 + sum(times(agent)) / 4, 1], form == :diagonal ? [5, 0] : [5 0; 0 0]
        end
        result = solve(problem; curvature_model=model, tolerance=0.1)
        @test (result.status, forms) == ("converged", Set(expected))
        @test result.gradient_evaluations == 2 || model == :diagonal
        @test result.x ./ [1, 1e6] ≈ [2, -2] rtol = 1e-6
    end
end

@testset "forms of a loss" begin
    problem = set_gradient!((agent, x) -> x - TARGETS[agent], Problem(3, 3))
    result = solve(problem)
    @test (result.method, result.objective) == ("next", nothing)
    @test evaluate_loss(problem, 3, TARGETS[3]) == (nothing, zeros(3))
    set_gradient!((_, x) -> -x, problem; value=(agent, _) -> agent, agent=2)
    @test evaluate_loss(problem, 2, 1:3) == (2, [-1, -2, -3])
    @test_throws ProxmeshError check_gradient(problem, ones(3); agent=2)
    @test check_gradient(mean_problem(), ones(3)) === nothing

    newton = solve_with(:curvature, (i, x) -> (distance(i, x)..., [1 0 0; 0 1 0; 0 0 1]))
    @test newton.x ≈ MEAN atol = 1e-5
    constant = Solver(set_lipschitz!(mean_problem(), 3), alternating(); method=:next)
    @test solve_with(:lipschitz, identity).step == run!(constant).step

    barrier(_, x) = x[1] > 0 ? (100x[1] - log(x[1]), [100 - 1 / x[1]]) : throw(OutsideDomain())
    @test solve(set_loss!(barrier, Problem(1, 2)); start=[0.5]).x ≈ [0.01] atol = 1e-8
end

@testset "threads are refused" begin
    @test occursin("must be 1", complaint(() -> run!(mean_solver(; threads=2))))
    @test_throws ArgumentError step!(mean_solver(; threads=0))
end

@testset "Ctrl-C" begin
    Base.exit_on_sigint(false)
    solver = set_callback!(slow_solver()) do running
        if running[:iterations] == 3
            ccall(:kill, Cint, (Cint, Cint), getpid(), 2)
            # Another thread receives the signal.
            while true
                GC.safepoint()
            end
        end
    end
    @test_throws InterruptException run!(solver)
    Base.exit_on_sigint(!isinteractive())
    @test solver[:status] == "stopped"
    @test run!(solver).x == run!(slow_solver()).x
end
