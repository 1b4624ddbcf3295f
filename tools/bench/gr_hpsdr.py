#!/usr/bin/python3
"""Debian's gr-hpsdr with four receivers at 384 kS/s: gr_hpsdr.py INTERFACE SECONDS [FILE].

Into null sinks it prints its CPU use; given a file, it writes the first receiver there, tuned to 7.1 MHz.
"""

import os
import resource
import sys
import time

import hpsdr
from gnuradio import blocks, gr

RECEIVERS = 4
RATE = 384000


def main(interface: str, seconds: float, path: str | None) -> None:
    graph = gr.top_block()
    radio = hpsdr.hermesNB(*[7100000] * 9, 0, 0, 1, 1, 0, RATE, interface, "0xF8", 0, 0, 0, 0, 0, RECEIVERS, "*")
    graph.connect(blocks.null_source(gr.sizeof_gr_complex), radio)
    sinks = [blocks.null_sink(gr.sizeof_gr_complex) for _ in range(RECEIVERS)]
    if path:
        sinks[0] = blocks.file_sink(gr.sizeof_gr_complex, path)
        sinks[0].set_unbuffered(True)
    for receiver, sink in enumerate(sinks):
        graph.connect((radio, receiver), sink)
    graph.start()
    time.sleep(0.7)

    def usage() -> tuple[float, float, int]:
        return time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_nvcsw, sinks[0].nitems_read(0)

    before = usage()
    time.sleep(seconds)
    cpu, wakeups, samples = ((after - start) / seconds for after, start in zip(usage(), before))
    print(f"\ncpu={100 * cpu} wakeups={wakeups} share={samples / RATE}", flush=True)
    # Stopping the graph can hang, and the emulator stops by itself when the socket closes.
    os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), sys.argv[3] if len(sys.argv) > 3 else None)
