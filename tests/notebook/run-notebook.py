"""Runs the notebook on standard input in Deno's kernel, and prints each code cell's outputs by id.

nbconvert will not do: the kernel sometimes sends a cell's result after saying that it is idle, and
nbconvert then drops it. Here every cell is waited for until it has shown something.
"""
import json
import sys

from jupyter_client.manager import start_new_kernel

TIMEOUT_S = 200
OUTPUT_TYPES = {"execute_result", "display_data", "stream", "error"}


def run_cell(client, source):
    request, outputs, idle = client.execute(source), [], False
    while not (idle and outputs):
        message = client.get_iopub_msg(timeout=TIMEOUT_S)
        if message["parent_header"].get("msg_id") != request:
            continue
        idle |= message["content"].get("execution_state") == "idle"
        if message["msg_type"] in OUTPUT_TYPES:
            outputs.append(message["content"])
    return outputs


cells = [cell for cell in json.load(sys.stdin)["cells"] if cell["cell_type"] == "code"]
kernel, client = start_new_kernel(TIMEOUT_S, kernel_name="deno", stdout=sys.stderr)
try:
    print(json.dumps({cell["id"]: run_cell(client, "".join(cell["source"])) for cell in cells}))
finally:
    client.stop_channels()
    kernel.shutdown_kernel(now=True)
