# One agent on a ring, over UDP. Start one for each port, in any order:
#
#     julia peer.jl 1 5000 5001 5002
using Proxmesh, Sockets

agent, ports = parse(Int, ARGS[1]), parse.(Int, ARGS[2:end])
reading = [agent, 0.1 * (agent - 1)]  # Only this agent knows it.
problem = Problem(2, length(ports))
set_loss!((_, x) -> (sum(abs2, x - reading) / 2, x - reading), problem; agent=agent)
set_l1!(problem, 0.5)

# In Julia 1.5, a socket that is sending fails to start receiving.
incoming, outgoing = UDPSocket(), UDPSocket()
bind(incoming, ip"127.0.0.1", ports[agent]) || error("port $(ports[agent]) is in use")
neighbors = unique(mod1.(agent .+ [-1, 1], length(ports)))
inbox = Channel(Inf)
@async while true
    put!(inbox, recv(incoming))
end

function send_to(recipient, bytes)
    for neighbor in something(recipient, neighbors)
        send(outgoing, ip"127.0.0.1", ports[neighbor], bytes)
    end
end

function receive(seconds)
    alarm = Timer(_ -> put!(inbox, nothing), seconds)
    bytes = take!(inbox)
    close(alarm)
    return bytes
end

result = run!(Peer(problem, agent; data_id=string(reading)); send=send_to, receive=receive)
println("$(result.status) $(round.(result.x; digits=6))")
