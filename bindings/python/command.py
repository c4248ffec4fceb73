#!/usr/bin/env python3
"""The wheel's proxmesh command, which becomes the program in the package."""

import importlib.util
import os
import signal
import subprocess
import sys

# Importing the package would load NumPy, which the program does not need.
package = importlib.util.find_spec("proxmesh")
if package is None or package.origin is None:
    sys.exit(f"proxmesh: {sys.executable} cannot find the package proxmesh")
bundle = os.path.join(os.path.dirname(package.origin), "_lib")
program = os.path.join(bundle, "proxmesh")

# The system's libraries get its fixes, so spares wait until one is missing.
needs = subprocess.run([program], capture_output=True,
                       env=os.environ | {"LD_TRACE_LOADED_OBJECTS": "1"})
if b"not found" in needs.stdout:
    folders = os.environ.get("LD_LIBRARY_PATH"), os.path.join(bundle, "spare")
    os.environ["LD_LIBRARY_PATH"] = ":".join(filter(None, folders))

# Python ignores these, which the program would inherit.
for number in signal.SIGPIPE, signal.SIGXFSZ:
    signal.signal(number, signal.SIG_DFL)
os.execv(program, [program, *sys.argv[1:]])
