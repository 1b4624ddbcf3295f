#!/usr/bin/python3
"""GNU Radio's Soapy blocks on one radio: gnuradio_flow.py ARGUMENTS RATE FILE [TRANSMIT_RATE].

The source records 7.1 MHz into the file. Given a transmit rate, the sink sends a tone 1500 Hz above 14.2 MHz meanwhile.
"""

import sys

from gnuradio import analog, blocks, gr, soapy

arguments, rate, path = sys.argv[1], float(sys.argv[2]), sys.argv[3]
graph = gr.top_block()
source = soapy.source("driver=shortwave", "fc32", 1, arguments, "buffer_ms=2000", [""], [""])
source.set_sample_rate(0, rate)
source.set_frequency(0, 7.1e6)
source.set_antenna(0, "ANT1")
graph.connect(source, blocks.head(gr.sizeof_gr_complex, int(rate)), blocks.file_sink(gr.sizeof_gr_complex, path))

if len(sys.argv) > 4:
    transmit_rate = float(sys.argv[4])
    sink = soapy.sink("driver=shortwave", "fc32", 1, arguments, "", [""], [""])
    sink.set_sample_rate(0, transmit_rate)
    sink.set_frequency(0, 14.2e6)
    tone = analog.sig_source_c(transmit_rate, analog.GR_COS_WAVE, 1500, 0.5)
    graph.connect(tone, blocks.head(gr.sizeof_gr_complex, int(transmit_rate / 10)), sink)
graph.run()
