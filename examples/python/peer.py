"""One agent on a ring, over UDP. Start one for each port, in any order:

    python3 peer.py 0 5000 5001 5002
"""
import select
import socket
import sys
from typing import Optional

import numpy as np

import proxmesh

agent, *ports = map(int, sys.argv[1:])
reading = np.array([agent + 1.0, 0.1 * agent])  # Only this agent knows it.
problem = proxmesh.Problem(2, len(ports))
problem.set_loss(lambda _, x: (sum((x - reading)**2) / 2, x - reading),
                 agent=agent)
problem.set_l1(0.5)

link = socket.socket(type=socket.SOCK_DGRAM)
link.bind(("127.0.0.1", ports[agent]))
neighbors = {(agent + side) % len(ports) for side in (-1, 1)}


def send(recipient: Optional[int], message: bytes) -> None:
    for neighbor in neighbors if recipient is None else [recipient]:
        link.sendto(message, ("127.0.0.1", ports[neighbor]))


def receive(seconds: float) -> Optional[bytes]:
    ready, _, _ = select.select([link], [], [], seconds)
    return link.recv(65536) if ready else None


result = proxmesh.Peer(problem, agent, data_id=str(reading)).run(send, receive)
print(result.status, result.x.round(6))
