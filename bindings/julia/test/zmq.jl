function test_zmq()
    keys = joinpath(mktempdir(), "team.keys")
    write_keys(keys)
    hub = ZmqLinks(listen="tcp://127.0.0.1:0", keys=keys)
    links = [hub; [ZmqLinks(neighbors=[hub[:address]], keys=keys) for _ in 1:2]]
    # Each agent's result, or what it threw.
    function on_all(f)
        return fetch.([@async try f(agent) catch error error end for agent in 1:3])
    end

    @test gather!(hub, "a", 1, 3; max_seconds=0.01) == ["a", nothing, nothing]
    texts = on_all(agent -> gather!(links[agent], "abc"[agent:agent], agent, 3; max_seconds=60))
    @test all(==(["a", "b", "c"]), texts)

    results = on_all(agent -> run!(links[agent], Peer(mean_problem(), agent; timeout_seconds=60)))
    @test all(result -> result.success && result.x == results[1].x, results)
    @test results[1].x ≈ MEAN atol = 1e-6
    @test hub[:linked_processes] == 2

    broken(_, _) = throw(DomainError(7))
    results = on_all() do agent
        run!(links[agent], Peer(mean_problem(agent == 2 ? broken : distance), agent;
                                job=:second, timeout_seconds=60))
    end
    @test results[2] isa DomainError
    @test results[3].status == "callback_failed"
    @test occursin("in use", complaint(() -> ZmqLinks(listen=hub[:address])))
    foreach(close, links)
end

@testset "ZeroMQ links" begin
    if thrown(() -> close(ZmqLinks())) isa Proxmesh.LibraryError
        @test_skip "the library was built without the ZeroMQ plugin"
    else
        test_zmq()
    end
end
