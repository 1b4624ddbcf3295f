#!/usr/bin/python3
"""SoapySDR's Python bindings: receive.py ARGUMENTS RATE writes CF32 from 7.1 MHz to standard output."""

import os
import sys

output = os.fdopen(os.dup(1), "wb")
# Some other modules print.
os.dup2(2, 1)

import numpy
import SoapySDR

device = SoapySDR.Device(sys.argv[1])
device.setSampleRate(SoapySDR.SOAPY_SDR_RX, 0, float(sys.argv[2]))
device.setFrequency(SoapySDR.SOAPY_SDR_RX, 0, 7.1e6)
stream = device.setupStream(SoapySDR.SOAPY_SDR_RX, SoapySDR.SOAPY_SDR_CF32)
device.activateStream(stream)
# With room to spare, for a driver that writes whole packets.
buffer = numpy.zeros(8192, numpy.complex64)
total = 0
while total < 30000:
    count = device.readStream(stream, [buffer], 1024).ret
    if count > 0:
        output.write(buffer[:count].tobytes())
        total += count
output.flush()
device.deactivateStream(stream)
device.closeStream(stream)
